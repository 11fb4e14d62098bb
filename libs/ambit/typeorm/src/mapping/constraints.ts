import type { Mapping } from './read-mapping.js';
import { indexesOf, type Table } from './table.js';

export interface UniqueConstraint {
  readonly name: string;
  readonly fields: readonly number[];
  readonly deferrable: boolean;
}

export interface ForeignKeyConstraint extends UniqueConstraint {
  readonly target: Table;
  readonly targetFields: readonly number[];
  /** As in SQL: `NO ACTION`, `CASCADE`, `SET NULL`… */
  readonly onDelete: string;
  readonly onUpdate: string;
}

/** The primary key, and the unique constraints and whole unique indexes that the mapping declares. */
export function mappedUniques(table: Table): UniqueConstraint[] {
  const { primaryColumns, uniques, indices, tableName, connection } = table.metadata;
  const keyNames = primaryColumns.map(({ databaseName }) => databaseName);
  const keyName =
    primaryColumns[0]?.primaryKeyConstraintName ??
    connection.namingStrategy.primaryKeyName(tableName, keyNames);
  return [
    { name: keyName, columns: primaryColumns, deferrable: undefined },
    ...uniques,
    ...indices.filter((index) => index.isUnique && !index.where && index.columns.length > 0),
  ].map((unique) => ({
    name: unique.name,
    fields: indexesOf(table, unique.columns),
    deferrable: 'deferrable' in unique && unique.deferrable !== undefined,
  }));
}

export function mappedForeignKeys(table: Table, { tables }: Mapping): ForeignKeyConstraint[] {
  return table.metadata.foreignKeys.map((key) => {
    const target = tables.find(
      ({ metadata }) => metadata.tablePath === key.referencedEntityMetadata.tablePath,
    ) as Table;
    return {
      name: key.name,
      fields: indexesOf(table, key.columns),
      deferrable: key.deferrable !== undefined,
      target,
      targetFields: indexesOf(target, key.referencedColumns),
      onDelete: key.onDelete ?? 'NO ACTION',
      onUpdate: key.onUpdate ?? 'NO ACTION',
    };
  });
}
