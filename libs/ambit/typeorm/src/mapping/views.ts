import { at } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { EntityMetadata } from 'typeorm';
import { madeColumn } from './computed-columns.js';
import type { ColumnMetadata } from './metadata.js';

export const ROW_KEY = 'ambit_row';

export function isView({ tableType }: EntityMetadata): boolean {
  return tableType === 'view';
}

/** A view's rows, with what tracking needs and a view lacks: a key and a version, from their content. */
export function viewSql(name: string): string {
  const version = '(hashtext(row(v.*)::text) + 2147483648)::text::xid';
  return `(select v.*, md5(row(v.*)::text) as ${ROW_KEY}, ${version} as xmin from ${name} v)`;
}

/** The key of a view that maps none. */
export function rowKeyColumns(entity: EntityMetadata): ColumnMetadata[] {
  if (!isView(entity) || entity.primaryColumns.length > 0 || entity.columns.length === 0) return [];
  return [
    madeColumn(at(entity.columns, 0), {
      propertyName: ROW_KEY,
      databaseName: ROW_KEY,
      type: 'text',
      isArray: false,
      isPrimary: true,
      isVirtual: true,
      isVirtualProperty: false,
    }),
  ];
}

export function writeToView(name: string): AmbitError {
  return new AmbitError(
    'READ_ONLY',
    `${name} is a view entity, so it cannot be added, edited or removed. Change the entities that it selects from.`,
    { aggregate: name },
  );
}
