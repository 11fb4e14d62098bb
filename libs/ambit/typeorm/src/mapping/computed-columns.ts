import type { ColumnMetadata } from './metadata.js';
import { quote } from './quote.js';

/** The columns that hold the tenant, in a row and on the other side of its relation. */
export interface TenantColumns {
  readonly own: ColumnMetadata;
  /** The path of the property. */
  readonly theirs: string;
}

/** A column that no table stores: a virtual column, or a `RelationId`. */
export interface Computed {
  /** Its value, for the row with that alias. */
  sql(alias: string, tenant?: TenantColumns): string;
  /** The columns of its own row that it is made of. Absent if it may read other rows. */
  readonly sources?: readonly ColumnMetadata[];
  /** The relation whose other side it reads. */
  readonly idsOf?: string;
}

/** `undefined` for a stored column. */
export function computedOf(column: ColumnMetadata | undefined): Computed | undefined {
  if (!column?.isVirtualProperty) return undefined;
  return (column as { computed?: Computed }).computed ?? virtualColumn(column);
}

/** A column that TypeORM's metadata lacks. What `values` does not say is as in `like`. */
export function madeColumn(
  like: ColumnMetadata,
  values: Partial<ColumnMetadata> & { computed?: Computed },
): ColumnMetadata {
  return Object.assign(Object.create(like) as ColumnMetadata, {
    propertyPath: values.propertyName,
    embeddedMetadata: undefined,
    relationMetadata: undefined,
    referencedColumn: undefined,
    transformer: undefined,
    default: undefined,
    generationStrategy: undefined,
    isGenerated: false,
    isPrimary: false,
    isVirtual: false,
    isNullable: true,
    isSelect: true,
    ...values,
  });
}

function virtualColumn({ query, entityMetadata }: ColumnMetadata): Computed {
  // The query may itself use Ambit's alias for another table, so the row gets TypeORM's.
  const name = quote(entityMetadata.name);
  return {
    sql: (alias) => (query ? `(select (${query(name)}) from (select ${alias}.*) ${name})` : 'null'),
  };
}
