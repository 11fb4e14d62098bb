import { Query } from '@nestjs/cqrs';
import type { ImportView } from '../ledger/import-views.js';

/** The latest 100 imports that added something, newest first. */
export class ListImports extends Query<ImportView[]> {}
