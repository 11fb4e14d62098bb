export { AggregateRoot } from './aggregate-root.js';
export { applyPatch } from './patch.js';
export type { PatchRules } from './patch.js';
export { Repository } from './repository.js';
export type { GetOptions, Id, LoadOptions, Lock, MatchOptions } from './repository.js';
export type { Criteria, Fields, OrderBy } from './specification/fields.js';
export { allOf, anyOf, where } from './specification/specification.js';
export type { Specification } from './specification/specification.js';
