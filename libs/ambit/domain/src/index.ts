export { AggregateRoot } from './aggregate-root.js';
export { Repository } from './repository.js';
export type { GetOptions, Id, LoadOptions, Lock } from './repository.js';
