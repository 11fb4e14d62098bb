import { Command } from '@nestjs/cqrs';

/** Counts the daily sales again from the orders. Imported orders are counted only by this. */
export class RebuildDailySales extends Command<void> {}
