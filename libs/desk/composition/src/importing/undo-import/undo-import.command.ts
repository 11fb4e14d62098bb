import { Command } from '@nestjs/cqrs';
import type { ImportView } from '../ledger/import-views.js';

/** Removes all that an import added, or nothing if later work depends on it. A repeat does no more. */
export class UndoImport extends Command<ImportView> {
  constructor(readonly importId: string) {
    super();
  }
}
