import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { DailySales } from '../views/daily-sales.js';
import { RebuildDailySales } from './rebuild-daily-sales.command.js';

@CommandHandler(RebuildDailySales)
@Pipeline({ authorize: ['admin'], timeout: 600_000 })
export class RebuildDailySalesHandler implements ICommandHandler<RebuildDailySales> {
  constructor(@Inject(DailySales) private readonly days: DailySales) {}

  execute(): Promise<void> {
    return this.days.rebuild();
  }
}
