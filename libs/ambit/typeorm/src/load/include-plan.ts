import {
  at,
  rootOf,
  type EntityModel,
  type Include,
  type Including,
  type RelationJoin,
  type Loaded,
} from '@ambit/core/internal';
import { arePlainKeys, isAmong } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { StoredColumn } from '../schema/stored-table.js';
import { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import { allOf, anyOf, type Statement } from '../specification/statement.js';
import { readRecords, recordSql } from '../values/records.js';
import { textArray } from '../values/to-text.js';
import { LoadPlan } from './load-plan.js';

type Cells = (string | null)[];
type Condition = (alias: string) => string;

/** Loads aggregates, and those that their relations lead to, in one statement and so from one snapshot. */
export class IncludePlan {
  private readonly tables: string[] = [];
  private readonly results: string[] = [];
  private readonly readers: ((cells: Cells) => void)[] = [];
  private readonly readRoots: (cells: Cells) => Loaded[];
  private parts = 0;

  /** @param clauses What follows `from <root> t`. With none, only the includes are read. */
  constructor(
    model: EntityModel,
    clauses: string | undefined,
    private readonly including: Including,
    private readonly statement: Statement,
    private readonly schema: Schema,
  ) {
    const { plan, read } = clauses ? this.addAggregates(model, clauses) : { read: () => [] };
    this.readRoots = read;
    for (const include of including.includes) this.add(include, plan);
  }

  get sql(): string {
    return `with ${this.tables.join(', ')} select ${this.results.join(', ')}`;
  }

  /** Hands over what was included, and gives the roots. */
  assemble([cells = []]: readonly Cells[]): Loaded[] {
    for (const read of this.readers) read(cells);
    return this.readRoots(cells);
  }

  private addAggregates(
    model: EntityModel,
    clauses: string,
  ): { plan?: LoadPlan; read: (cells: Cells) => Loaded[] } {
    const plan = LoadPlan.part(model, this.schema, this.parts++);
    const first = this.results.length;
    this.tables.push(plan.tables(clauses));
    this.results.push(...plan.results);
    return { plan, read: (cells) => plan.assemble([cells.slice(first)]) };
  }

  private add(include: Include, above: LoadPlan | undefined): void {
    const { join, where, below } = include;
    const name = `ambit_pairs_${this.parts}`;
    const position = this.addPairs(name, include, above);
    const root = rootOf(join.target);
    const { key } = join.target;
    const paired = `select ${key.map((field) => `c${field}`).join(', ')} from ${name}`;
    const column = key.length === 1 ? this.schema.of(join.target).columns[at(key, 0)] : undefined;
    const isPaired: Condition = (alias) =>
      isAmong(this.columns(join.target, key, alias), paired, [column, column]);
    const conditions = [this.ofRoot(join.target, isPaired)('t')];
    if (where) conditions.push(predicateSql(new Place(root, 't'), where, this.statement));
    const { plan, read } = this.addAggregates(root, `where ${allOf(conditions)}`);
    this.readers.push((cells) => {
      const pairs = readRecords(cells[position], join.own.length + key.length);
      this.including.take({ join, pairs, aggregates: read(cells) });
    });
    for (const next of below) this.add(next, plan);
  }

  /** The server matches the values up, since only it knows which spellings are equal. */
  private addPairs(name: string, include: Include, above: LoadPlan | undefined): number {
    const { join } = include;
    const [holder, target] = [this.schema.of(join.holder), this.schema.of(join.target)];
    const { order } = target.mapped;
    const names = join.own.map((_, n) => `k${n}`);
    const from = `(${this.valuesSql(include, above)}) k (${names.join(', ')})`;
    const record = recordSql([
      ...join.own.map((field, n) => ({ type: at(holder.columns, field).type, sql: `k${n}` })),
      ...join.target.key.map((field) => ({
        type: at(target.columns, field).type,
        sql: `c${field}`,
      })),
    ]);
    if (this.holdsKey(join)) {
      this.tables.push(`${name} as (select distinct k0, k0 as c${join.theirs[0]} from ${from})`);
      return this.results.push(`(select string_agg(${record}, '') from ${name})`) - 1;
    }
    const columns = [...new Set(order.map(({ field }) => field))].map(
      (field) => `${target.valueOf(field)} as c${field}`,
    );
    const values = names.map((each) => `k.${each}`).join(', ');
    this.tables.push(
      `${name} as (select k.*, ${columns.join(', ')} from ${from} left join ${this.joinSql(join, values)})`,
    );
    const sorts = order.map(
      ({ field, descending, nullsFirst }) =>
        `c${field}${descending ? ' desc' : ''} nulls ${nullsFirst ? 'first' : 'last'}`,
    );
    const result = `(select string_agg(${record}, '' order by ${sorts.join(', ')}) from ${name})`;
    return this.results.push(result) - 1;
  }

  /** Whether the holder's value is the target's key, spelled alike, so that no join is needed. */
  private holdsKey({ holder, own, target, theirs, through }: RelationJoin): boolean {
    if (through || theirs.length > 1 || theirs.join() !== target.key.join()) return false;
    const columnOf = (model: EntityModel, [field]: readonly number[]): StoredColumn | undefined =>
      this.schema.of(model).columns[field as number];
    return arePlainKeys(columnOf(holder, own), columnOf(target, theirs));
  }

  private valuesSql({ join, from }: Include, above: LoadPlan | undefined): string {
    const { columns } = this.schema.of(join.holder);
    if (from) {
      const lists = join.own.map((field, n) =>
        this.statement.bind(textArray(from.map((row) => row[n])), `${at(columns, field).cast}[]`),
      );
      return `select * from unnest(${lists.join(', ')})`;
    }
    const own = join.own.map((field) => `c${field}`).join(', ');
    return (above as LoadPlan)
      .namesOf(join.holder)
      .map((source) => `select ${own} from ${source}`)
      .join(' union all ');
  }

  private joinSql({ target, theirs, through }: RelationJoin, values: string): string {
    const [table, keys] = [`${this.schema.of(target).sql} t`, this.columns(target, theirs, 't')];
    if (!through) return `${table} on (${keys}) = (${values})`;
    const { junction, near, far } = through;
    const links = `${this.schema.of(junction).sql} j join ${table} on (${keys}) = (${this.columns(junction, far, 'j')})`;
    return `(${links}) on (${this.columns(junction, near, 'j')}) = (${values})`;
  }

  /** Turns a condition on an entity into one on the root of its aggregate. */
  private ofRoot(model: EntityModel, condition: Condition): Condition {
    if (!model.owner) return condition;
    const { sql, mapped } = this.schema.of(model);
    const owners = mapped.owners.filter(({ owner }) => owner.family === model.owner?.family);
    return this.ofRoot(model.owner, (alias) =>
      anyOf(
        owners.map(({ owner, reference: { role, fields, targetFields } }) => {
          const [ours, childs] = role === 'owner' ? [targetFields, fields] : [fields, targetFields];
          const child = this.statement.alias();
          const rows = `select ${this.columns(model, childs, child)} from ${sql} ${child} where ${condition(child)}`;
          return `(${this.columns(owner, ours, alias)}) in (${rows})`;
        }),
      ),
    );
  }

  private columns(model: EntityModel, fields: readonly number[], alias: string): string {
    const { columns } = this.schema.of(model);
    return fields.map((field) => `${alias}.${at(columns, field).sql}`).join(', ');
  }
}
