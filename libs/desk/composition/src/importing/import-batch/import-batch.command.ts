import { Command } from '@nestjs/cqrs';
import type { ImportResult } from '@desk/sales/application';
import type { RecordKind } from '../ledger/import-views.js';

/** The import that a batch is part of. */
export interface BatchSource {
  /** Of the data. A second run with the same data goes on with the same import. */
  readonly digest: string;
  readonly files: string;
  /** What `CountUndoneImports` gave before the import first looked at the desk. */
  readonly undoneBefore: number;
}

export interface BatchResult extends ImportResult {
  /** Absent until the import has added something. */
  readonly importId?: string | undefined;
}

/** Runs a command that adds records, and in the same unit notes which, so that they can be undone. */
export class ImportBatch extends Command<BatchResult> {
  constructor(
    readonly source: BatchSource,
    readonly kind: RecordKind,
    readonly command: Command<ImportResult>,
  ) {
    super();
  }
}
