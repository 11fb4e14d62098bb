import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { CountUndoneImports } from './count-undone-imports.query.js';

@QueryHandler(CountUndoneImports)
export class CountUndoneImportsHandler implements IQueryHandler<CountUndoneImports> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async execute(): Promise<number> {
    const [row] = await this.ambit
      .current()
      .sql<{ undone: number }>('select count(undone_at)::int as undone from desk.imports');
    return row?.undone ?? 0;
  }
}
