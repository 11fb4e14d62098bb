import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, Pipeline } from 'ambit-uow/nestjs';
import { IsSampleActive } from './is-sample-active.query.js';

@QueryHandler(IsSampleActive)
@Pipeline({ authorize: ['viewer'] })
export class IsSampleActiveHandler implements IQueryHandler<IsSampleActive> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async execute(): Promise<boolean> {
    const rows = await this.ambit
      .current()
      .sql(`select state from desk.sample where state = 'active'`);
    return rows.length > 0;
  }
}
