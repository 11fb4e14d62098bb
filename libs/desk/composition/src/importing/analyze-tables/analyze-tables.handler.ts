import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { AnalyzeTables } from './analyze-tables.command.js';

@CommandHandler(AnalyzeTables)
export class AnalyzeTablesHandler implements ICommandHandler<AnalyzeTables> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async execute(): Promise<void> {
    await this.ambit.current().sql(
      `analyze (skip_locked) sales.customers, sales.orders, sales.order_lines,
                             inventory.products, shipping.shipments`,
    );
  }
}
