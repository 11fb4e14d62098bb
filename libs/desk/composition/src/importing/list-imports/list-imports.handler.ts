import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { readImports, type ImportView } from '../ledger/import-views.js';
import { ListImports } from './list-imports.query.js';

@QueryHandler(ListImports)
export class ListImportsHandler implements IQueryHandler<ListImports> {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  execute(): Promise<ImportView[]> {
    return readImports(this.ambit);
  }
}
