export type { Archive } from './archive.js';
export { DomainError } from './domain-error.js';
