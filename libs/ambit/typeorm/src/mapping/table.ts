import type { EntityModel, Reference } from '@ambit/core/internal';
import type { EntityMetadata } from 'typeorm';
import { computedOf, type TenantColumns } from './computed-columns.js';
import { tableColumnsOf } from './members.js';
import type { ColumnMetadata } from './metadata.js';
import type { Problems } from './problems.js';
import { quote, tableSql } from './quote.js';
import { relationCountColumns, relationIdColumns } from './relation-ids.js';
import { unsupported } from './unsupported.js';
import { isView, rowKeyColumns, viewSql } from './views.js';

export { quote, tableSql };

/** A table as the mapping has it. Its columns are in the order of its models' fields. */
export interface Table {
  readonly metadata: EntityMetadata;
  /** Quoted, with its schema if the mapping names one. */
  readonly name: string;
  /** What a statement names it by: its name, or for a view entity a subquery. */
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

export function tableOf(
  metadata: EntityMetadata,
  problems: Problems,
  conventions: EntityModel['conventions'],
): Table {
  const name = tableSql(metadata);
  const columns = [
    ...tableColumnsOf(metadata)
      .filter((column) => !isDerivedFromTree(column))
      .map(readIfNeeded),
    ...relationIdColumns(metadata),
    ...(conventions ? relationCountColumns(metadata) : []),
    ...rowKeyColumns(metadata),
  ];
  const discriminator = columns.findIndex((column) => column.isDiscriminator);
  return {
    metadata,
    name,
    sql: isView(metadata) ? viewSql(name) : name,
    columns,
    models: [],
    owners: [],
    discriminator: discriminator < 0 ? undefined : discriminator,
    order: problems.attempt(() => orderOf(metadata, columns), metadata) ?? [],
  };
}

/** SQL for a field of the row with that alias. */
export function columnSql(table: Table, field: number, alias: string): string {
  const column = table.columns[field];
  const computed = computedOf(column);
  if (!computed) return `${alias}.${quote(column?.databaseName ?? 'xmin')}`;
  return computed.sql(alias, computed.idsOf ? tenantsAcross(table, computed.idsOf) : undefined);
}

/** A stored link may cross tenants, so the ids of another aggregate are matched on the tenant too. */
function tenantsAcross({ models, columns }: Table, name: string): TenantColumns | undefined {
  const relation = models
    .flatMap(({ links, inverses }) => [...links, ...inverses])
    .find((each) => each.name === name);
  if (!relation) return undefined;
  const { family } = 'toTarget' in relation ? relation.toTarget.target : relation.target;
  const own = columns[models[0]?.tenantField ?? -1];
  const theirs = family.fields[family.tenantField ?? -1];
  return own && theirs && { own, theirs: theirs.name };
}

/** The positions of the key's columns. */
export function keyOf(table: Pick<Table, 'metadata' | 'columns'>): number[] {
  return indexesOf(table, [...table.metadata.primaryColumns, ...rowKeyColumns(table.metadata)]);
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

/** A flush derives these on the server, so no unit's copy of them would stay true. */
function isDerivedFromTree(column: ColumnMetadata): boolean {
  return column.isMaterializedPath || column.isNestedSetLeft || column.isNestedSetRight;
}

/** Tracking needs these values in the row, though `select: false` keeps them off the object. */
function readIfNeeded(column: ColumnMetadata): ColumnMetadata {
  const { isSelect, isPrimary, isVersion, isDeleteDate, relationMetadata } = column;
  if (isSelect || !(isPrimary || isVersion || isDeleteDate || relationMetadata)) return column;
  return Object.create(column, { isSelect: { value: true } }) as ColumnMetadata;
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
  const byKey = keyOf({ metadata, columns }).map((field) => ({
    field,
    descending: false,
    nullsFirst: false,
  }));
  return [...chosen, ...byKey];
}
