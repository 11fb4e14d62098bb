export type { CacheOptions, Lookup } from './cache/options.js';
export { filter } from './filter/options.js';
export type { Filter, Tenancy } from './filter/options.js';
