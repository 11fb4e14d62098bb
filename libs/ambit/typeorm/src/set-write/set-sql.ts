import { at, type ChangedRows, type EntityModel } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import pg from 'pg';
import { nextVersion } from '../flush/operations.js';
import { metadataFor } from '../mapping/read-mapping.js';
import type { StoredTable } from '../schema/stored-table.js';
import { allOf, Statement } from '../specification/statement.js';

/** Stored rows of a table, as `t`, and what a statement returns of each. */
export interface Target {
  readonly table: StoredTable;
  /** The query that has their owners, as `p`. Roots have none. */
  readonly owners?: string | undefined;
  readonly conditions: readonly string[];
  /** SQL for each column to return, by its name. */
  readonly outputs: Readonly<Record<string, string>>;
}

/** The `with` queries of one set-based write. */
export class SetSql {
  readonly statement = new Statement();
  readonly queries: string[] = [];
  /** The names of the queries that write roots. Each returns their keys, as `root0`, `root1`… */
  readonly roots: string[] = [];
  readonly changed: ChangedRows[] = [];
  /** The last write, with nothing returned. */
  bare = '';

  constructor(readonly isLogged: boolean) {}

  /** Adds a query, and gives its name. */
  add(sql: string): string {
    const name = `ambit_${this.queries.length}`;
    this.queries.push(`${name} as materialized (${sql})`);
    return name;
  }

  write(sql: string, outputs: Target['outputs']): string {
    this.bare = sql;
    return this.add(`${sql} returning ${listOf(outputs)}`);
  }

  select({ table, owners, conditions, outputs }: Target, lock = ''): string {
    const from = `${table.sql} t${owners ? `, ${owners} p` : ''}`;
    return this.add(`select ${listOf(outputs)} from ${from} where ${allOf(conditions)}${lock}`);
  }

  delete({ table, owners, conditions, outputs }: Target, link?: string): string {
    const fields = loadedFields(table);
    const query = this.write(
      `delete from ${table.sql} t${owners ? ` using ${owners} p` : ''} where ${allOf(conditions)}`,
      this.isLogged
        ? {
            ...outputs,
            before: textsOf(table, fields),
            after: NO_ROW,
            old_version: counterOf(table),
          }
        : outputs,
    );
    this.changed.push({ query, models: table.mapped.models, link, fields, assigned: [] });
    return query;
  }

  /** @param values SQL for the new value of each field. Without it, the rows are soft-deleted. */
  update(target: Target, values?: ReadonlyMap<number, string>): string {
    const { table, owners, conditions, outputs } = target;
    const { key, deleteDate } = table.model;
    const set = setList(table, values ?? new Map([[deleteDate as number, 'now()']]));
    const head = `update ${table.sql} t set ${set}`;
    if (!this.isLogged)
      return this.write(
        `${head}${owners ? ` from ${owners} p` : ''} where ${allOf(conditions)}`,
        outputs,
      );

    // An update returns only new values. A lock gives the old ones as a rival has just left them.
    refuseRepeatedKeys(table);
    const assigned = [...(values?.keys() ?? [])];
    const fields = values ? [...key, ...assigned] : loadedFields(table);
    const keys = Object.fromEntries(key.map((field) => [`key${field}`, table.valueOf(field)]));
    const kept = { ...outputs, before: textsOf(table, fields), old_version: counterOf(table) };
    const old = this.select(
      { ...target, outputs: { ...kept, ...keys } },
      ' for no key update of t',
    );
    const match = Object.entries(keys).map(([name, column]) => `${column} = p.${name}`);
    const query = this.write(`${head} from ${old} p where ${allOf(match)}`, {
      ...passedOn(Object.keys(kept)),
      after: values ? textsOf(table, fields) : NO_ROW,
    });
    this.changed.push({ query, models: table.mapped.models, fields, assigned });
    return query;
  }
}

const NO_ROW = 'null::text[]';

/** What every query returns of a root. */
export function rootOutputs(table: StoredTable): Record<string, string> {
  const key = table.model.key.map((field, n) => [`root${n}`, table.valueOf(field)] as const);
  return { ...Object.fromEntries(key), root_class: classOf(table), class: classOf(table) };
}

/** SQL for the version of `t`, if it is a root whose version counts up. */
export function counterOf(table: StoredTable): string {
  const { owner, version = -1 } = table.model;
  const counts = !owner && /^int\d$/.test(table.columns[version]?.type ?? '');
  return `${counts ? table.valueOf(version) : 'null'}::int8`;
}

/** Returns these columns of `p` as they are. */
export function passedOn(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, `p.${name}`]));
}

/** SQL for the name of the model of `t`. */
export function classOf(table: StoredTable): string {
  const { discriminator, models } = table.mapped;
  const base = `${pg.escapeLiteral(table.model.name)}::text`;
  if (discriminator === undefined || models.length === 1) return base;
  const when = (model: EntityModel): string =>
    `when ${pg.escapeLiteral(String(metadataFor(model).discriminatorValue))} then ${pg.escapeLiteral(model.name)}`;
  return `case ${table.valueOf(discriminator)}::text ${models.slice(1).map(when).join(' ')} else ${base} end`;
}

/** The assignments of an update, with those of the version and the update date. */
export function setList(table: StoredTable, values: ReadonlyMap<number, string>): string {
  const list = table.columns.flatMap((column, field) => {
    let value = values.get(field);
    if (column.mapped?.isUpdateDate) value ??= 'now()';
    if (field === table.model.version && !column.computed) value = nextVersion(column);
    return value === undefined ? [] : `${column.sql} = ${value}`;
  });
  return list.join(', ') || `${table.touchable} = t.${table.touchable}`;
}

/** The stored forms of these fields of `t`. One collation keeps them comparable byte for byte. */
export function textsOf(table: StoredTable, fields: readonly number[]): string {
  const texts = fields.map((field) => `(${table.textOf(field, table.valueOf(field))}) collate "C"`);
  return `array[${texts.join(', ')}]`;
}

/** The fields that a load gives, but for the version. */
export function loadedFields({ columns, model }: StoredTable): number[] {
  return [...columns.keys()].filter(
    (field) => field !== model.version && at(columns, field).mapped?.isSelect !== false,
  );
}

/** A join on a key that repeats would reach rows that the criteria and the filters leave out. */
export function refuseRepeatedKeys({ hasUniqueKey, isOpaque, model, catalog }: StoredTable): void {
  if (hasUniqueKey || isOpaque) return;
  throw new AmbitError(
    'AMBIGUOUS_KEY',
    `No unique index has just the key of ${model.name}, so a set-based write cannot tell whose ` +
      "children or history a row is. Map the table's whole key, or edit the loaded objects.",
    { aggregate: model.name, table: catalog.name },
  );
}

function listOf(outputs: Target['outputs']): string {
  return Object.entries(outputs)
    .map(([name, sql]) => `${sql} as ${name}`)
    .join(', ');
}
