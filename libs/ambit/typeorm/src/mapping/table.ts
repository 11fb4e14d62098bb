import type { EntityModel, Reference } from '@ambit/core/internal';
import type { EntityMetadata } from 'typeorm';
import { tableColumnsOf } from './members.js';
import type { ColumnMetadata } from './metadata.js';
import type { Problems } from './problems.js';
import { unsupported } from './unsupported.js';

/** A table as the mapping has it. Its columns are in the order of its models' fields. */
export interface Table {
  readonly metadata: EntityMetadata;
  /** Quoted, with its schema if the mapping names one. */
  readonly sql: string;
  /** A root that has no version column has one more field, `xmin`. */
  readonly columns: readonly ColumnMetadata[];
  /** The base of the family first. A junction has one model, with no class of its own. */
  readonly models: EntityModel[];
  /** The keys by which others own its rows. */
  readonly owners: { readonly owner: EntityModel; readonly reference: Reference }[];
  readonly discriminator: number | undefined;
  /** The order of children: the entity's `orderBy`, then its key. */
  readonly order: readonly Ordering[];
}

export interface Ordering {
  readonly field: number;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export function quote(identifier: string): string {
  return `"${identifier.replaceAll('"', '""')}"`;
}

export function tableSql({ schema, tableName }: EntityMetadata): string {
  return [schema ?? [], tableName].flat().map(quote).join('.');
}

export function tableOf(metadata: EntityMetadata, problems: Problems): Table {
  const columns = tableColumnsOf(metadata);
  const discriminator = columns.findIndex((column) => column.isDiscriminator);
  return {
    metadata,
    sql: tableSql(metadata),
    columns,
    models: [],
    owners: [],
    discriminator: discriminator < 0 ? undefined : discriminator,
    order: problems.attempt(() => orderOf(metadata, columns), metadata) ?? [],
  };
}

/** The positions of these columns among a table's. */
export function indexesOf(
  table: Pick<Table, 'columns'>,
  columns: readonly { databaseName: string }[],
): number[] {
  return columns.map(({ databaseName }) =>
    table.columns.findIndex((column) => column.databaseName === databaseName),
  );
}

function orderOf(metadata: EntityMetadata, columns: readonly ColumnMetadata[]): Ordering[] {
  const chosen = Object.entries(metadata.orderBy ?? {}).map(([path, given]) => {
    const field = columns.findIndex(
      (column) => column.propertyPath === path || column.databaseName === path,
    );
    if (field < 0)
      throw unsupported(
        metadata.name,
        `has an \`orderBy\` on ${path}, which is not one of its columns.`,
      );
    const { order, nulls } = typeof given === 'string' ? { order: given, nulls: undefined } : given;
    const descending = order.toUpperCase() === 'DESC';
    return { field, descending, nullsFirst: nulls ? nulls === 'NULLS FIRST' : descending };
  });
  const byKey = indexesOf({ columns }, metadata.primaryColumns).map((field) => ({
    field,
    descending: false,
    nullsFirst: false,
  }));
  return [...chosen, ...byKey];
}
