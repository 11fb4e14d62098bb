import { Command } from '@nestjs/cqrs';

/** Tells the query planner how the tables have grown. The embedded database never does so itself. */
export class AnalyzeTables extends Command<void> {}
