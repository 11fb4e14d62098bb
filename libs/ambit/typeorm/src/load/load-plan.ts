import {
  at,
  identityOf,
  isKindOf,
  mapped,
  NONE,
  show,
  type EntityModel,
  type Links,
  type Loaded,
  type Owned,
  type Row,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { metadataFor } from '../mapping/read-mapping.js';
import { isAmong } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { readRecords, recordSql } from '../values/records.js';
import { restOfKey } from './rest-of-key.js';

/** One table of an aggregate, at its place in the tree. */
interface Source {
  /** Its position among the statement's results. */
  readonly position: number;
  readonly name: string;
  readonly table: StoredTable;
  /** Its fields that equal `ownerFields` of the source above it. */
  readonly fields: readonly number[];
  readonly ownerFields: readonly number[];
  /** Whether equal keys may be spelled differently. Each row then ends with its owner's spelling. */
  readonly namesOwner: boolean;
  /** For each relation of each class of the family. Those that read the same rows share one. */
  readonly below: Map<Owned | Links, Source>;
}

class LoadedRow implements Loaded {
  constructor(
    readonly model: EntityModel,
    readonly row: Row,
    readonly children: Loaded[][],
    readonly links: Row[][],
  ) {}
}

const plans = new WeakMap<StoredTable, LoadPlan>();
const parts = new WeakMap<StoredTable, LoadPlan[]>();

/** Loads whole aggregates of one family in one statement, and so from one snapshot. */
export class LoadPlan {
  private readonly sources: Source[] = [];
  private readonly root: Source;
  /** Whether an aggregate is one row. Its select then has plain rows, and can take a lock itself. */
  readonly isFlat: boolean;
  /** Whether only the server can tell which row a key names. */
  readonly hasNondeterministicKey: boolean;
  private head = '';
  private tail = '';
  /** For a plan that is not flat: what its select gives, for each table. */
  readonly results: readonly string[];

  static of(model: EntityModel, schema: Schema): LoadPlan {
    const table = schema.of(model);
    let plan = plans.get(table);
    if (!plan) plans.set(table, (plan = new LoadPlan(table, schema)));
    return plan;
  }

  /** A plan that is never flat, for the nth place in a statement that has several. */
  static part(model: EntityModel, schema: Schema, n: number): LoadPlan {
    const table = schema.of(model);
    let list = parts.get(table);
    if (!list) parts.set(table, (list = []));
    return (list[n] ??= new LoadPlan(table, schema, String(n)));
  }

  private constructor(
    readonly table: StoredTable,
    private readonly schema: Schema,
    private readonly part = '',
  ) {
    this.root = this.add(table, [], [], undefined);
    this.hasNondeterministicKey = isNondeterministic(table, table.model.key);
    this.isFlat = this.sources.length === 1 && !part;
    this.results = this.sources.map(resultOf);
    if (this.isFlat) {
      const texts = table.columns.map((_, field) => table.textOf(field, valueOf(table, field)));
      this.head = `select ${texts.join(', ')} from ${table.sql} t`;
    }
  }

  /** @param clauses What follows `from <root> t`: `where`, and any order or limit. */
  sql(clauses: string): string {
    if (this.isFlat) return `${this.head} ${clauses}`;
    return `with ${this.tables(clauses)} select ${this.results.join(', ')}`;
  }

  /** The queries of the `with` clause. */
  tables(clauses: string): string {
    return `${this.head} ${clauses})${this.tail}`;
  }

  /** The names of those queries that read this model's table. */
  namesOf({ family }: EntityModel): string[] {
    return this.sources.filter(({ table }) => table.model === family).map(({ name }) => name);
  }

  /** The aggregates in the statement's reply. */
  assemble(reply: readonly (string | null)[][]): Loaded[] {
    const rowsOf = ({ position, table, fields, namesOwner }: Source): Row[] => {
      const width = table.columns.length + (namesOwner ? fields.length : 0);
      const rows = (this.isFlat ? reply : readRecords(reply[0]?.[position], width)) as Row[];
      table.columns.forEach((column, field) => {
        if (column.mapped?.isSelect === false) for (const row of rows) row[field] = undefined;
      });
      return rows;
    };
    if (this.isFlat)
      return rowsOf(this.root).map(
        (row) => new LoadedRow(modelOfRow(this.table, row), row, NONE, NONE),
      );
    const grouped = this.sources.map((source) =>
      source === this.root ? undefined : groupRows(source, rowsOf(source)),
    );
    const build = (source: Source, row: Row, rootDeleted: Row[number]): Loaded => {
      const model = modelOfRow(source.table, row);
      if (source.below.size === 0) return new LoadedRow(model, row, NONE, NONE);
      const rowsBelow = (below: Source): Row[] =>
        at(grouped, below.position)?.get(identityOf(model, row, below.ownerFields)) ?? [];
      return new LoadedRow(
        model,
        row,
        mapped(model.owned, (owned) => {
          const { many, target } = owned;
          const below = source.below.get(owned) as Source;
          const { deleteDate } = target;
          let children = rowsBelow(below).map((child) => build(below, child, rootDeleted));
          if (deleteDate !== undefined)
            children = children.filter((child) =>
              [null, rootDeleted].includes(child.row[deleteDate]),
            );
          if (target !== target.family)
            children = children.filter((child) => isKindOf(child.model, target));
          return many ? children : children.slice(0, 1);
        }),
        mapped(model.links, (links) => rowsBelow(source.below.get(links) as Source)),
      );
    };
    const { deleteDate } = this.table.model;
    return rowsOf(this.root).map((row) =>
      build(this.root, row, deleteDate === undefined ? null : row[deleteDate]),
    );
  }

  private add(
    table: StoredTable,
    fields: readonly number[],
    ownerFields: readonly number[],
    owner: Source | undefined,
  ): Source {
    const name = `ambit${this.part}_${this.sources.length}`;
    const source: Source = {
      position: this.sources.length,
      name,
      table,
      fields,
      ownerFields,
      namesOwner:
        owner !== undefined &&
        (isNondeterministic(table, fields) || isNondeterministic(owner.table, ownerFields)),
      below: new Map(),
    };
    this.sources.push(source);
    const columns = table.columns.map((_, field) => `${valueOf(table, field)} as c${field}`);
    if (owner) {
      const rows = rowsBelowSql(source, owner);
      this.tail += `, ${name} as (select ${columns.join(', ')}${rows}${unlessDeleted(table, at(this.sources, 0))})`;
    } else {
      this.head = `${name} as (select ${columns.join(', ')} from ${table.sql} t`;
    }
    for (const { owned, links } of table.mapped.models) {
      for (const relation of owned) {
        const { fields: keys, targetFields, role } = relation.reference;
        const [childs, ours] = role === 'owner' ? [keys, targetFields] : [targetFields, keys];
        source.below.set(relation, this.sourceBelow(source, relation.target, childs, ours));
      }
      for (const relation of links) {
        const { fields: keys, targetFields } = relation.toOwner;
        source.below.set(relation, this.sourceBelow(source, relation.junction, keys, targetFields));
      }
    }
    return source;
  }

  private sourceBelow(
    owner: Source,
    model: EntityModel,
    fields: readonly number[],
    ownerFields: readonly number[],
  ): Source {
    const table = this.schema.of(model);
    const isSame = (other: Source): boolean =>
      other.table === table &&
      other.fields.join() === fields.join() &&
      other.ownerFields.join() === ownerFields.join();
    return [...owner.below.values()].find(isSame) ?? this.add(table, fields, ownerFields, owner);
  }
}

/** What follows the columns in the select of a source's rows, up to the end of its condition. */
function rowsBelowSql({ table, fields, ownerFields, namesOwner }: Source, owner: Source): string {
  const pairs = [
    ...fields.map((field, n) => [at(table.columns, field).sql, at(ownerFields, n)] as const),
    ...restOfKey(table, fields, owner.table),
  ];
  const own = pairs.map(([column]) => `t.${column}`).join(', ');
  const theirs = `${pairs.map(([, field]) => `c${field}`).join(', ')} from ${owner.name}`;
  if (!namesOwner) {
    const sides = [table.columns[at(fields, 0)], owner.table.columns[at(ownerFields, 0)]];
    return ` from ${table.sql} t where ${isAmong(own, `select ${theirs}`, pairs.length === 1 ? sides : [])}`;
  }
  const names = pairs.map((_, n) => `o${n}`);
  const spelled = names.map((name) => `o.${name}`).join(', ');
  return `, o.* from ${table.sql} t, (select distinct ${theirs}) o (${names.join(', ')}) where (${own}) = (${spelled})`;
}

function isNondeterministic({ columns }: StoredTable, fields: readonly number[]): boolean {
  return fields.some((field) => at(columns, field).nondeterministic);
}

function valueOf(table: StoredTable, field: number): string {
  return at(table.columns, field).mapped?.isSelect === false ? 'null' : table.valueOf(field);
}

/** The end of a condition on a child `t`. `assemble` matches the dates up, root by root. */
function unlessDeleted({ model, columns }: StoredTable, root: Source): string {
  if (model.deleteDate === undefined) return '';
  const deleted = `t.${at(columns, model.deleteDate).sql}`;
  const { deleteDate } = root.table.model;
  const withRoot =
    deleteDate === undefined ? '' : ` or ${deleted} in (select c${deleteDate} from ${root.name})`;
  return ` and (${deleted} is null${withRoot})`;
}

function resultOf({ position, name, table, fields, namesOwner }: Source): string {
  const values = table.columns.map(({ type }, field) => ({ type, sql: `c${field}` }));
  if (namesOwner)
    values.push(...fields.map((field, n) => ({ ...at(values, field), sql: `o${n}` })));
  const order = table.mapped.order.map(
    ({ field, descending, nullsFirst }) =>
      `c${field}${descending ? ' desc' : ''} nulls ${nullsFirst ? 'first' : 'last'}`,
  );
  return `(select string_agg(${recordSql(values)}, ''${position > 0 ? ` order by ${order.join(', ')}` : ''}) from ${name})`;
}

function groupRows(
  { table, fields, namesOwner }: Source,
  rows: readonly Row[],
): Map<string | undefined, Row[]> {
  const groups = new Map<string | undefined, Row[]>();
  for (const row of rows) {
    const key = namesOwner ? [] : row;
    if (namesOwner)
      row.splice(table.columns.length).forEach((text, n) => (key[at(fields, n)] = text));
    const identity = identityOf(table.model, key, fields);
    const group = groups.get(identity);
    if (group) group.push(row);
    else groups.set(identity, [row]);
  }
  return groups;
}

function modelOfRow({ mapped: table, model: base }: StoredTable, row: Row): EntityModel {
  if (table.discriminator === undefined) return base;
  const value = row[table.discriminator];
  const model = table.models.find(
    (candidate) => String(metadataFor(candidate).discriminatorValue) === value,
  );
  if (model) return model;
  const message = `A row of ${table.sql} has the discriminator ${show(value)}, which no mapped subclass of ${base.name} has. Add its class to \`entities\`.`;
  throw new AmbitError('SCHEMA_MISMATCH', message, { aggregate: base.name });
}
