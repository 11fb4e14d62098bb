export type { Archive } from './archive.js';
export { DomainError } from './domain-error.js';
export { editPage, type EditChange, type EditPage, type EditPaging } from './edits.js';
export { createFoldSql, fold } from './fold.js';
