import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { DailySales, type SalesDay } from '../views/daily-sales.js';
import { GetDailySales } from './get-daily-sales.query.js';

@QueryHandler(GetDailySales)
@Pipeline({ authorize: ['viewer'] })
export class GetDailySalesHandler implements IQueryHandler<GetDailySales> {
  constructor(@Inject(DailySales) private readonly views: DailySales) {}

  execute({ period }: GetDailySales): Promise<SalesDay[]> {
    return this.views.list(period);
  }
}
