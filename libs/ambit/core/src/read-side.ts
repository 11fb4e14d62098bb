export type { CacheOptions, Lookup } from './api/cache.js';
export { filter } from './api/filters.js';
export type { Filter, Tenancy } from './api/filters.js';
