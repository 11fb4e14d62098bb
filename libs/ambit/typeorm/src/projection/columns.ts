import {
  checkOptionNames,
  checkWhole,
  invalidQuery,
  isObject,
  isPlain,
  show,
} from '@ambit/core/internal';
import { conditionOf, recorded, recorder, type PropertyPath } from '@ambit/domain/internal';
import { tableFor } from '../mapping/read-mapping.js';
import { readRecords, recordSql } from '../values/records.js';
import type { Compilation } from './compilation.js';
import { conditionSql } from './condition-sql.js';
import { refuseAsCollection } from './json-column.js';
import { selectSql, type Sort } from './select-sql.js';
import { Selected, type Unselected } from './selected.js';
import type { Source } from './source.js';
import { counted, Term } from './term.js';
import type { RelatedOptions } from './types.js';
import type { Value } from './value.js';

type Callback = (columns: unknown) => unknown;
type Subquery = (items: Source, args: unknown[]) => Value;

const OF_VALUES = ['map', 'sum', 'min', 'max', 'avg', 'count', 'countDistinct'] as const;
const OF_COLLECTIONS: ReadonlyMap<string, Subquery> = new Map([
  ['select', list],
  ['count', count],
  ['sum', sum],
]);

/** Gives one of a projection's callbacks the columns of a table. */
export function withColumns(source: Source, callback: unknown): unknown {
  if (typeof callback !== 'function') {
    throw invalidQuery(`Expected a function of the columns, not ${show(callback)}.`);
  }
  const call = (path: string, method: string, args: unknown[], names: readonly string[]): Term =>
    new Term((compilation) => callOn(source, { path, names }, method, args, compilation));
  return (callback as Callback)(recorder(call, source));
}

/** A column or an expression, in SQL. */
export function valueOf(operand: unknown, compilation: Compilation): Value {
  if (Term.is(operand)) return operand.compile(compilation);
  const column = recorded(operand);
  if (column) return (column.origin as Source).value(column.path, column.names);
  throw invalidQuery(`Expected a column or an expression, not ${show(operand)}.`);
}

/** The values that a callback names to sort by. Only those that the sort uses become SQL. */
export function unselected(source: Source, sortValues: unknown): Unselected {
  const named = sortValues === undefined ? {} : withColumns(source, sortValues);
  if (!isObject(named) || !isPlain(named)) {
    throw invalidQuery(
      'The values to sort by must be an object, as in `(row) => ({ at: row.at })`.',
    );
  }
  return new Map(
    Object.entries(named).map(([name, part]) => [name, () => valueOf(part, source.compilation)]),
  );
}

function callOn(
  source: Source,
  { path, names }: PropertyPath,
  method: string,
  args: unknown[],
  compilation: Compilation,
): Value {
  const { source: holder, rest } = source.follow(path);
  const subquery = OF_COLLECTIONS.get(method);
  const items = subquery && holder.collection(rest);
  if (items) return compilation.nested(() => subquery(items, args));
  const known = OF_VALUES.find((name) => name === method);
  if (!known) throw invalidQuery(`\`${method}\` cannot be called on ${path || 'a row'} here.`);
  const value = source.value(path, names);
  refuseAsCollection(value, method, args);
  return new Term(() => value)[known](args[0] as Callback).compile(compilation);
}

function list(items: Source, [shape, options = {}]: unknown[]): Value {
  checkOptionNames(options, ['where', 'orderBy', 'sortValues', 'limit']);
  const { where, orderBy, sortValues, limit } = options as RelatedOptions<unknown, unknown>;
  checkWhole('limit', limit, 0);
  if (where !== undefined) narrow(items, [where]);
  const selected = new Selected(withColumns(items, shape), items.compilation);
  const mapped: Sort[] = tableFor(items.place.model).order.map((ordering) => ({
    ...ordering,
    value: items.field(ordering.field),
  }));
  const rows = selectSql(items, {
    columns: [recordSql(selected.values)],
    order: items.compilation.aggregated
      ? []
      : [...selected.sorts(orderBy, unselected(items, sortValues)), ...mapped],
    limit,
  });
  return {
    sql: `array_to_string(array(${rows}), '')`,
    type: 'list',
    nullable: false,
    decode: (text) => Object.freeze(readRecords(text, selected.values.length).map(selected.build)),
  };
}

function count(items: Source, criteria: unknown[]): Value {
  narrow(items, criteria);
  return counted(`(${selectSql(items, { columns: ['count(*)'] })})`);
}

function sum(items: Source, [term, ...criteria]: unknown[]): Value {
  const { compilation } = items;
  narrow(items, criteria);
  const total = new Term(() => valueOf(withColumns(items, term), compilation))
    .sum()
    .compile(compilation);
  return { ...total, sql: `(${selectSql(items, { columns: [total.sql] })})` };
}

function narrow(items: Source, criteria: readonly unknown[]): void {
  for (const each of criteria) items.tables.where.push(conditionSql(items, conditionOf(each)));
}
