import { at, valueOrderOf, type EntityModel, type Row } from '@ambit/core/internal';
import { computedOf } from '../mapping/computed-columns.js';
import { ColumnField } from '../mapping/field.js';
import type { ColumnMetadata } from '../mapping/metadata.js';
import { columnSql, quote, type Table } from '../mapping/table.js';
import { isView, ROW_KEY } from '../mapping/views.js';
import { lowerCaseOf } from '../values/canonical.js';
import { textForm } from '../values/text-form.js';
import { mappedType } from '../values/type-names.js';
import { columnNamed, isOpaque, type CatalogColumn, type CatalogTable } from './catalog.js';

export interface StoredColumn extends CatalogColumn {
  readonly sql: string;
  /** `undefined` for `xmin`. */
  readonly mapped: ColumnMetadata | undefined;
  /** SQL for a value, from the schema's default or else from what the mapping says of the column. */
  readonly generator: string | undefined;
  /** It is computed from other rows, which a write cannot return as they will be after the flush. */
  readonly readsOtherRows?: boolean;
}

/** A unique index, or a foreign key, on mapped columns. */
export interface Constraint {
  /** Its name, with its schema. A list, if partitions each have their own. */
  readonly sql: string;
  readonly fields: readonly number[];
  readonly deferrable: boolean;
  readonly deferred: boolean;
}

/** For an index on expressions, `fields` are those that they read. */
export interface StoredUnique extends Constraint {
  readonly nullsAreEqual: boolean;
  /** It has a condition, is on one partition, or is not valid yet. */
  readonly isPartial?: boolean;
  /** The fields that decide whether a partial index holds a row, and the test. */
  readonly partial?: { readonly fields: readonly number[]; mayHold(row: Row): boolean };
}

export interface StoredForeignKey extends Constraint {
  /** As in SQL: `NO ACTION`, `CASCADE`, `SET NULL`… */
  readonly onDelete: string;
  readonly onUpdate: string;
  readonly target: StoredTable;
  readonly targetFields: readonly number[];
}

const XMIN: StoredColumn = {
  name: 'xmin',
  sql: 'xmin',
  type: 'xid',
  cast: 'xid',
  sized: 'xid',
  modifier: -1,
  notNull: true,
  fallback: null,
  alwaysIdentity: false,
  computed: true,
  nondeterministic: false,
  mapped: undefined,
  generator: undefined,
};

/** A table as both the mapping and the catalog have it. Its columns are in the order of the fields. */
export class StoredTable {
  readonly sql: string;
  /** The base of its family. */
  readonly model: EntityModel;
  readonly columns: readonly StoredColumn[];
  readonly uniques: StoredUnique[] = [];
  readonly foreignKeys: StoredForeignKey[] = [];
  /** Whether the catalog shows that no two rows have one mapped key. */
  readonly hasUniqueKey: boolean;
  /** Its place among the tables, after those that it refers to. */
  rank = 0;
  private readonly texts = new Map<string, string>();

  constructor(
    readonly mapped: Table,
    readonly catalog: CatalogTable,
  ) {
    this.sql = mapped.sql;
    this.model = at(mapped.models, 0);
    const lowerCase = catalog.capitals ? lowerCaseOf(catalog.capitals) : undefined;
    this.columns = this.model.fields.map((_, index) => {
      const column = mapped.columns[index];
      const found = column && catalogColumn(column, catalog);
      if (!column || !found) return XMIN;
      const generator = found.fallback ?? mappedGenerator(column, found);
      for (const { fields } of mapped.models) {
        const field = fields[index];
        if (field instanceof ColumnField) {
          field.adopt(found, lowerCase);
          field.reservedFirst = catalog.routesInserts && generator !== undefined;
        }
      }
      return {
        ...found,
        sql: quote(found.name),
        mapped: column,
        generator,
        readsOtherRows: column.isVirtualProperty && !computedOf(column)?.sources,
      };
    });
    const key = this.model.key.map((field) => at(this.columns, field).name);
    this.hasUniqueKey = catalog.constraints.some(
      ({ isOwn, predicate, expressionColumns, columns }) =>
        isOwn && !predicate && !expressionColumns && columns.every((name) => key.includes(name)),
    );
  }

  /**
   * The fields by which a write finds its row. Where the key may repeat, they include the rest of a
   * unique index, the key to the owner, and what the filters read.
   */
  get locator(): readonly number[] {
    const { key, filteredFields, deleteDate, references } = this.model;
    if (this.hasUniqueKey) return key;
    const index = this.uniques.find(({ fields }) => key.every((field) => fields.includes(field)));
    const toOwner = references.flatMap(({ role, fields }) => (role === 'owner' ? fields : []));
    const more = [index?.fields ?? [], toOwner, filteredFields, deleteDate ?? []].flat();
    const isComparable = (field: number): boolean =>
      at(this.columns, field).mapped?.isSelect === true &&
      valueOrderOf(at(this.model.fields, field)) !== undefined;
    return [...new Set([...key, ...more.filter(isComparable)])];
  }

  get isOpaque(): boolean {
    return isOpaque(this.catalog) || isView(this.mapped.metadata);
  }

  /** Whether `xmin` is its version. */
  get isVersionless(): boolean {
    return this.columns.at(-1) === XMIN;
  }

  /** A column that can be set to itself, to give a row a new `xmin`. Any but the key locks less. */
  get touchable(): string | undefined {
    const keys = this.model.key.map((field) => at(this.columns, field).name);
    const free = this.catalog.columns.filter(
      (column) => !column.computed && !column.alwaysIdentity,
    );
    const column = free.find(({ name }) => !keys.includes(name)) ?? free[0];
    return column && quote(column.name);
  }

  /** A statement on this table, written once for each name. */
  text(name: string, write: () => string): string {
    let text = this.texts.get(name);
    if (text === undefined) this.texts.set(name, (text = write()));
    return text;
  }

  /** The fields of these columns, if all are mapped. */
  fieldsOf(names: readonly string[]): number[] | undefined {
    const fields = names.map((name) => this.columns.findIndex((column) => column.name === name));
    return fields.includes(-1) ? undefined : fields;
  }

  /** SQL for a field of the row `t`. */
  valueOf(field: number): string {
    return columnSql(this.mapped, field, 't');
  }

  /** SQL for a field's value in its stored form. */
  textOf(field: number, value: string): string {
    return textForm(at(this.columns, field).type, value);
  }
}

/** A mapped column in the catalog. One that no table stores is described by its mapping. */
export function catalogColumn(
  column: ColumnMetadata,
  catalog: CatalogTable,
): CatalogColumn | undefined {
  const name = column.databaseName;
  const computed = computedOf(column);
  if (!computed && !(name === ROW_KEY && isView(column.entityMetadata)))
    return columnNamed(catalog, name);
  const [source, ...more] = computed?.sources ?? [];
  const copied =
    source && more.length === 0 ? columnNamed(catalog, source.databaseName) : undefined;
  const type = copied?.type ?? mappedType(column);
  return { ...XMIN, name, type, cast: type, sized: type, notNull: false };
}

function mappedGenerator(column: ColumnMetadata, { type }: CatalogColumn): string | undefined {
  if (column.generationStrategy === 'uuid') return 'gen_random_uuid()';
  const isClock =
    column.isCreateDate ||
    column.isUpdateDate ||
    (column.isVersion && type.startsWith('timestamp'));
  return isClock ? 'now()' : undefined;
}
