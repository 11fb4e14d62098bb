import type { ColumnMetadata } from './column-metadata.js';

const SHAPED = [
  'simple-array',
  'simple-json',
  'hstore',
  'cube',
  'ltree',
  'vector',
  'halfvec',
  'point',
  'circle',
  'time',
];

/** Whether TypeORM shapes the values of this column's mapped type itself. */
export function shapedByTypeOrm(column: ColumnMetadata): boolean {
  return SHAPED.includes(column.type as string);
}

export function withoutTransformer(column: ColumnMetadata): ColumnMetadata {
  return Object.create(column, { transformer: { value: undefined } }) as ColumnMetadata;
}
