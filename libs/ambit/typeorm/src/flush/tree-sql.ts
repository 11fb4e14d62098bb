import { at } from '@ambit/core/internal';
import type { EntityMetadata } from 'typeorm';
import type { ColumnMetadata } from '../mapping/metadata.js';
import { quote, tableSql } from '../mapping/quote.js';
import { indexesOf } from '../mapping/table.js';
import type { StoredTable } from '../schema/stored-table.js';

export const CYCLE = 'ambit: a node is below itself ';
export const SECOND_ROOT = 'ambit: a nested set has a second root ';

const AFTER_ALL_CHILDREN = '9223372036854775807';

/**
 * The statements that derive what a tree stores beside its parent keys. They work on the placed
 * nodes, whose keys a setting of the transaction holds, since some are generated in the same pipeline.
 */
export class TreeSql {
  readonly parentFields: readonly number[];
  private readonly metadata: EntityMetadata;
  private readonly joins: readonly ColumnMetadata[];
  private readonly keys: readonly string[];
  private readonly setting: string;

  /** `undefined` unless the table is a tree that stores more than its parent keys. */
  static of(table: StoredTable): TreeSql | undefined {
    const { treeType, treeParentRelation } = table.mapped.metadata;
    const isDerived = treeType !== undefined && treeType !== 'adjacency-list';
    return isDerived && treeParentRelation ? new TreeSql(table) : undefined;
  }

  private constructor(readonly table: StoredTable) {
    this.metadata = table.mapped.metadata;
    this.joins = this.metadata.treeParentRelation?.joinColumns ?? [];
    this.parentFields = indexesOf(table.mapped, this.joins);
    this.keys = table.model.key.map((field) => at(table.columns, field).sql);
    this.setting = `'ambit.placed_${at(table.catalog.members, 0)}'`;
  }

  get isNestedSet(): boolean {
    return this.metadata.treeType === 'nested-set';
  }

  /** Waits for other units that reshape the table, `$1`, and sets the placed nodes to `$2`. */
  begin(): string {
    return `select pg_advisory_xact_lock(hashtext('ambit.tree'), $1::regclass::oid::int4), set_config(${this.setting}, $2, true) is null`;
  }

  /** The key of `t`, for `place`. */
  get key(): string {
    return `array[${this.keys.map((key) => `t.${key}::text`).join(', ')}]`;
  }

  /** An aggregate that adds keys to the placed nodes, and gives an empty text. */
  place(key: string): string {
    const all = `current_setting(${this.setting})::jsonb || coalesce(jsonb_agg(${key}), '[]')`;
    return `left(set_config(${this.setting}, (${all})::text, true), 0)`;
  }

  /** Places the children of the nodes in `$1`. */
  placeChildren(): string {
    const { sql } = this.table;
    return `select ${this.place(this.key)} from ${sql} t join ${sql} p on ${this.isChild('t', 'p')} where (${this.keyOf('p')}) in (${this.listed('$1')})`;
  }

  /** Raises unless every placed node leads up to a root. The walks of the other statements rely on it. */
  refuseCycles(): string {
    const { sql } = this.table;
    const start = this.names('s');
    return `with recursive ${this.placed()},
      up (${start}, ${this.names('k')}, top) as (
        select ${this.names('k')}, ${this.names('k')}, false from placed
         union
        select ${this.names('up.s')}, ${this.keyOf('p')}, p.${at(this.keys, 0)} is null
          from up join ${sql} t on ${this.isAt('t', 'up')} left join ${sql} p on ${this.isChild('t', 'p')})
      select ('${CYCLE}' || row(${start})::text)::int4 from up group by ${start} having not bool_or(top)`;
  }

  /** @param withDescendants Whether a placed node may have descendants that are not placed. */
  derive(withDescendants: boolean): string[] {
    if (this.isNestedSet) return [this.refuseSecondRoot(), this.renumber()];
    const affected = `with recursive ${this.placed()}, ${this.affected(withDescendants)}`;
    const { closureJunctionTable: closure, materializedPathColumn: path } = this.metadata;
    return path
      ? [`${affected}, ${this.ancestors()} ${this.setPaths(quote(path.databaseName))}`]
      : [
          `${affected} delete from ${tableSql(closure)} where (${namesOf(closure.descendantColumns)}) in (select * from affected)`,
          `${affected}, ${this.ancestors()} ${this.insertClosure(closure)}`,
        ];
  }

  private placed(): string {
    const keys = this.listed(`current_setting(${this.setting})`);
    return `placed (${this.names('k')}) as (select ${this.keyOf('t')} from ${this.table.sql} t where (${this.keyOf('t')}) in (${keys}))`;
  }

  private affected(withDescendants: boolean): string {
    const { sql } = this.table;
    const below = ` union select ${this.keyOf('t')} from affected join ${sql} p on ${this.isAt('p', 'affected')} join ${sql} t on ${this.isChild('t', 'p')}`;
    return `affected (${this.names('k')}) as (select * from placed${withDescendants ? below : ''})`;
  }

  /** Each affected node, `s`, with itself and each of its ancestors, `k`. */
  private ancestors(): string {
    const { sql } = this.table;
    return `up (${this.names('s')}, ${this.names('k')}, depth) as (
      select ${this.names('k')}, ${this.names('k')}, 0 from affected
       union all
      select ${this.names('up.s')}, ${this.keyOf('p')}, up.depth + 1
        from up join ${sql} t on ${this.isAt('t', 'up')} join ${sql} p on ${this.isChild('t', 'p')})`;
  }

  private setPaths(column: string): string {
    const { sql } = this.table;
    const parts = this.joins.map(({ referencedColumn }) => `p.${namesOf([referencedColumn])}`);
    const step = `concat_ws('_', ${parts.join(', ')}) || '.'`;
    return `update ${sql} t set ${column} = paths.path
      from (select ${this.names('up.s')}, string_agg(${step}, '' order by up.depth desc)
              from up join ${sql} p on ${this.isAt('p', 'up')} group by ${this.names('up.s')}) paths (${this.names('k')}, path)
     where ${this.isAt('t', 'paths')} and t.${column} is distinct from paths.path`;
  }

  private insertClosure(closure: EntityMetadata): string {
    const level = closure.columns.filter(({ closureType }) => !closureType);
    const columns = namesOf([...closure.ancestorColumns, ...closure.descendantColumns, ...level]);
    return `insert into ${tableSql(closure)} (${columns}) select ${this.names('k')}, ${this.names('s')}${level.length > 0 ? ', depth' : ''} from up`;
  }

  private refuseSecondRoot(): string {
    return `with ${this.placed()} select ('${SECOND_ROOT}' || count(*))::int4 from ${this.table.sql} t where ${this.isRoot('t')}
      having count(*) > 1 and bool_or((${this.keyOf('t')}) in (select * from placed))`;
  }

  /** Numbers the ways into and out of each node. Siblings keep their order, and placed ones go last. */
  private renumber(): string {
    const { sql } = this.table;
    const { nestedSetLeftColumn, nestedSetRightColumn } = this.metadata;
    const [left, right] = [namesOf([nestedSetLeftColumn]), namesOf([nestedSetRightColumn])];
    const keys = this.names('k');
    const order = `case when (${this.keyOf('t')}) not in (select * from placed) then t.${left} end, ${this.keyOf('t')}`;
    const joined = [...this.joins, ...this.joins.map(({ referencedColumn }) => referencedColumn)];
    const needed = new Set([...this.keys, ...joined.map((column) => namesOf([column]))]);
    return `with recursive ${this.placed()},
      nodes as (select ${[...needed].map((name) => `t.${name}`).join(', ')}, row_number() over (order by ${order}) as ambit_rank from ${sql} t),
      walk as (
        select t.*, array[t.ambit_rank] as ambit_path from nodes t where ${this.isRoot('t')}
         union all
        select t.*, p.ambit_path || t.ambit_rank from walk p join nodes t on ${this.isChild('t', 'p')}),
      visits (${keys}, n) as (
        select ${this.keyOf('t')}, row_number() over (order by way.path)
          from walk t, lateral (values (t.ambit_path), (t.ambit_path || ${AFTER_ALL_CHILDREN})) way (path))
      update ${sql} t set ${left} = bounds.low, ${right} = bounds.high
        from (select ${keys}, min(n) as low, max(n) as high from visits group by ${keys}) bounds
       where ${this.isAt('t', 'bounds')} and (t.${left}, t.${right}) is distinct from (bounds.low, bounds.high)`;
  }

  /** Selects the keys in a JSON list. */
  private listed(json: string): string {
    const { model, columns } = this.table;
    const parts = model.key.map((field, n) => `(node ->> ${n})::${at(columns, field).cast}`);
    return `select ${parts.join(', ')} from jsonb_array_elements(${json}::jsonb) node`;
  }

  private names(prefix: string): string {
    return this.keys.map((_, n) => prefix + n).join(', ');
  }

  private keyOf(alias: string): string {
    return this.keys.map((key) => `${alias}.${key}`).join(', ');
  }

  private isAt(alias: string, list: string): string {
    return `(${this.keyOf(alias)}) = (${this.names(`${list}.k`)})`;
  }

  private isChild(child: string, parent: string): string {
    return this.joins
      .map((join) => `${child}.${namesOf([join])} = ${parent}.${namesOf([join.referencedColumn])}`)
      .join(' and ');
  }

  private isRoot(alias: string): string {
    return `(${this.joins.map((join) => `${alias}.${namesOf([join])} is null`).join(' or ')})`;
  }
}

function namesOf(columns: readonly (ColumnMetadata | undefined)[]): string {
  return columns.map((column) => quote((column as ColumnMetadata).databaseName)).join(', ');
}
