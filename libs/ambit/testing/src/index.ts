export type { MappingOptions } from '@ambit/typeorm/internal';
export { explore } from './explore/explore.js';
export type { Exploration, ExploreOptions, Outcomes } from './explore/options.js';
export { memory } from './memory/memory.js';
export { sandbox } from './sandbox/sandbox.js';
export type { Sandbox } from './sandbox/sandbox.js';
export { stubUnitOfWork } from './stub/stub-unit-of-work.js';
