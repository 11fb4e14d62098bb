import { ImportHistoryHandler } from '../import-history/import-history.handler.js';
import { AnalyzeTablesHandler } from './analyze-tables/analyze-tables.handler.js';

export { ImportHistory, type HistoryEntry } from '../import-history/import-history.command.js';
export { AnalyzeTables } from './analyze-tables/analyze-tables.command.js';

export const importHandlers = [ImportHistoryHandler, AnalyzeTablesHandler];
