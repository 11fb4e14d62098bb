import { ImportHistoryHandler } from '../import-history/import-history.handler.js';
import { AnalyzeTablesHandler } from './analyze-tables/analyze-tables.handler.js';
import { CountUndoneImportsHandler } from './count-undone-imports/count-undone-imports.handler.js';
import { ImportBatchHandler } from './import-batch/import-batch.handler.js';
import { CreateImports } from './ledger/create-imports.js';
import { ListImportsHandler } from './list-imports/list-imports.handler.js';
import { UndoImportHandler } from './undo-import/undo-import.handler.js';

export { ImportHistory, type HistoryEntry } from '../import-history/import-history.command.js';
export { AnalyzeTables } from './analyze-tables/analyze-tables.command.js';
export { CountUndoneImports } from './count-undone-imports/count-undone-imports.query.js';
export { ImportBatch, type BatchSource } from './import-batch/import-batch.command.js';
export type { ImportView, RecordKind } from './ledger/import-views.js';
export { ListImports } from './list-imports/list-imports.query.js';
export { UndoImport } from './undo-import/undo-import.command.js';

export const importHandlers = [
  ImportHistoryHandler,
  AnalyzeTablesHandler,
  ImportBatchHandler,
  UndoImportHandler,
  ListImportsHandler,
  CountUndoneImportsHandler,
];

export const importMigrations = [CreateImports];
