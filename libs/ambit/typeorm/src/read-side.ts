export { tenantPolicy } from './filter/tenant-policy.js';
export type { TenantPolicyOptions } from './filter/tenant-policy.js';
export { fullText } from './projection/full-text.js';
export type { FullTextMatch, FullTextOptions } from './projection/full-text.js';
export { from } from './projection/projection.js';
export type { Projection } from './projection/projection.js';
export { sql } from './projection/sql.js';
export type { Columns, Expression, Page } from './projection/types.js';
