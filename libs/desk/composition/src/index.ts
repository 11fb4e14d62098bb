export { deskDatabase } from './database/desk-database.js';
export { DeskModule } from './desk.module.js';
export { ImportHistory, type HistoryEntry } from './import-history/import-history.command.js';
export { AddSample } from './sample/add-sample/add-sample.command.js';
export {
  GetSampleArchive,
  type SampleArchive,
} from './sample/get-sample-archive/get-sample-archive.query.js';
export { IsSampleActive } from './sample/is-sample-active/is-sample-active.query.js';
export { RetireSample } from './sample/retire-sample/retire-sample.command.js';
export { SAMPLE_PREFIX } from './sample/sample-data.js';
export { describeFailure, SettingError } from './start-up/failures.js';
