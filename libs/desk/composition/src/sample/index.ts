import { AddSampleHandler } from './add-sample/add-sample.handler.js';
import { CreateSample } from './create-sample.js';
import { GetSampleArchiveHandler } from './get-sample-archive/get-sample-archive.handler.js';
import { IsSampleActiveHandler } from './is-sample-active/is-sample-active.handler.js';
import { RetireSampleHandler } from './retire-sample/retire-sample.handler.js';

export { AddSample } from './add-sample/add-sample.command.js';
export { GetSampleArchive } from './get-sample-archive/get-sample-archive.query.js';
export { IsSampleActive } from './is-sample-active/is-sample-active.query.js';
export { RetireSample } from './retire-sample/retire-sample.command.js';
export { SAMPLE_IDS } from './sample-data.js';

export const sampleHandlers = [
  AddSampleHandler,
  RetireSampleHandler,
  IsSampleActiveHandler,
  GetSampleArchiveHandler,
];

export const sampleMigrations = [CreateSample];
