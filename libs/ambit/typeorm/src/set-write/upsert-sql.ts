import {
  at,
  describeRow,
  givenTwice,
  NONE,
  type EntityModel,
  type Row,
  type Upsert,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import { operationOf } from '../flush/operations.js';
import { unsupported } from '../mapping/unsupported.js';
import { columnsOf } from '../schema/key-match.js';
import type { StoredTable } from '../schema/stored-table.js';
import { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import { arbiterAmong, guardsOf, isLeftOut, noArbiter, overwritten } from './rules.js';
import { counterOf, loadedFields, rootOutputs, setList, textsOf, type SetSql } from './set-sql.js';

const MAX_SHAPES = 200;
const REFUSED = 'ambit: an upsert was refused by guard ';
const REFUSAL = new RegExp(`${REFUSED}(\\d+) (\\[.*\\])`, 's');
const BEFORE = `'ambit.upserted_row'`;
// A row's conflict is resolved, and its values are returned, before the next row is looked at.
const TAKE_BEFORE = `case when current_setting(${BEFORE}, true) <> ''
  then (current_setting(${BEFORE}) || set_config(${BEFORE}, '', true))::text[] end`;

/** Rows of one class that give values to the same fields. */
interface Shape {
  readonly model: EntityModel;
  readonly rows: Row[];
  readonly positions: number[];
}

/** The unique index on which the rows conflict. A whole one comes before a partial one. */
export function arbiterOf(
  write: Upsert,
  table: StoredTable,
): { fields: readonly number[]; predicate?: string | null | undefined } | undefined {
  const uniques = table.catalog.constraints.flatMap((index) => {
    const fields = index.isOwn && !index.expressionColumns && table.fieldsOf(index.columns);
    return fields ? { ...index, fields } : [];
  });
  const whole = uniques.filter(({ predicate }) => !predicate);
  return arbiterAmong(write, whole) ?? arbiterAmong(write, uniques);
}

/** Gives the positions of the upsert's rows, in the order in which the statement writes them. */
export function addUpsert(write: Upsert, table: StoredTable, sql: SetSql): number[] {
  const arbiter = arbiterOf(write, table);
  if (!arbiter) throw noArbiter(write);
  if (table.catalog.routesInserts || !table.touchable) {
    const reason = table.touchable ? 'a trigger routes its inserts' : 'it has no column to update';
    throw unsupported(write.model.name, `cannot be upserted, since ${reason}. Use \`getOrAdd\`.`);
  }
  const names = arbiter.fields.map((field) => at(table.columns, field).sql).join(', ');
  const conflict = `on conflict (${names})${arbiter.predicate ? ` where ${arbiter.predicate}` : ''}`;
  const refusals = refusalsOf(write, table, sql);
  const shapes = shapesOf(write);

  for (const shape of shapes) {
    const assigned = overwritten(write, shape.model, at(shape.rows, 0));
    const values = assigned.map((n) => [n, `excluded.${at(table.columns, n).sql}`] as const);
    const loaded = loadedFields(table).filter((n) => !at(table.columns, n).readsOtherRows);
    const fields = [...new Set([...loaded, ...assigned])];
    const texts = textsOf(table, fields);
    const allow = sql.isLogged ? `set_config(${BEFORE}, ${texts}::text, true) is not null` : 'true';
    const where = refusals ? `case ${refusals} else ${allow} end` : allow;
    const query = sql.write(
      `${insertSql(shape, table, sql)} ${conflict} do update set ${setList(table, new Map(values))}` +
        (where === 'true' ? '' : ` where ${where}`),
      {
        ...rootOutputs(table),
        ...(sql.isLogged && {
          before: TAKE_BEFORE,
          after: texts,
          old_version: `${counterOf(table)} - 1`,
        }),
      },
    );
    sql.roots.push(query);
    sql.changed.push({ query, models: [shape.model], fields, assigned });
  }
  return shapes.length === 1 ? at(shapes, 0).positions : shapes.flatMap((each) => each.positions);
}

export function explainUpsert(cause: pg.DatabaseError, write: Upsert): AmbitError | undefined {
  const { model, on } = write;
  if (cause.code === '21000')
    return givenTwice(model, `one ${model.name}, as the database compares them,`, cause);
  const [, guard, values] = (cause.code === '22P02' && REFUSAL.exec(cause.message)) || [];
  if (!values) return undefined;
  return guardsOf(write)[Number(guard)]?.refusal(describeRow(model, on, JSON.parse(values) as Row));
}

/** The branches of a `case` that raise, and name the guard and the new row. */
function refusalsOf(write: Upsert, table: StoredTable, { statement }: SetSql): string {
  const given = (field: number): string => `excluded.${at(table.columns, field).sql}`;
  const values = `array_to_json(array[${write.on.map((n) => `${given(n)}::text collate "C"`).join(', ')}])`;
  return guardsOf(write)
    .map(({ test }, index) => {
      const holds =
        test.kind === 'same'
          ? `${table.valueOf(test.field)} = ${given(test.field)}`
          : predicateSql(new Place(write.model, 't'), test, statement);
      return `when (${holds}) is not true then ('${REFUSED}${index} ' || ${values})::int4 is null`;
    })
    .join(' ');
}

function insertSql({ model, rows }: Shape, table: StoredTable, { statement }: SetSql): string {
  const first = at(rows, 0);
  const after = first.map((value, field) => (isLeftOut(model, first, field) ? undefined : value));
  const { shape, values } = operationOf(
    { kind: 'insert', model, entity: first, aggregate: first, before: NONE, after, changed: NONE },
    table,
    false,
  );
  const varying = shape.given.filter((field) => after[field] !== undefined);
  const arrays = columnsOf(rows, varying).map((list, n) => {
    const { cast, type } = at(table.columns, at(varying, n));
    // `unnest` flattens an array of arrays, and an array of boxes has another delimiter.
    return statement.bind(list, type.startsWith('_') || type === 'box' ? 'text[]' : `${cast}[]`);
  });
  const source =
    arrays.length > 0
      ? `unnest(${arrays.join(', ')}) u (${varying.map((field) => `c${field}`).join(', ')})`
      : `generate_series(1, ${statement.bind(String(rows.length), 'int4')})`;
  const pairs = [
    ...shape.given.map((field) => {
      const value = varying.includes(field) ? `u.c${field}` : statement.bind(values[field] ?? null);
      return [field, `${value}::${at(table.columns, field).cast}`] as const;
    }),
    ...shape.computed,
  ];
  const names = pairs.map(([field]) => at(table.columns, field).sql).join(', ');
  const overrides = shape.given.some((field) => at(table.columns, field).alwaysIdentity);
  return (
    `insert into ${table.sql} as t${names && ` (${names})`}${overrides ? ' overriding system value' : ''} ` +
    `select ${pairs.map(([, value]) => value).join(', ')} from ${source}`
  );
}

function shapesOf({ rows, model: { name } }: Upsert): Shape[] {
  const shapes = new Map<string, Shape>();
  let last: Shape | undefined;
  rows.forEach(({ model, row }, position) => {
    if (last?.model !== model || !isAlike(model, row, at(last.rows, 0))) {
      const mask =
        model.name + row.map((_, field) => Number(isLeftOut(model, row, field))).join('');
      last = shapes.get(mask);
      if (!last) shapes.set(mask, (last = { model, rows: [], positions: [] }));
    }
    last.rows.push(row);
    last.positions.push(position);
  });
  if (shapes.size <= MAX_SHAPES) return [...shapes.values()];
  throw new AmbitError(
    'INVALID_VALUE',
    `The objects of one \`upsert\` can leave ${MAX_SHAPES} different sets of properties undefined, ` +
      `and these leave ${shapes.size}. Give them values or null, or split the list.`,
    { aggregate: name },
  );
}

function isAlike(model: EntityModel, a: Row, b: Row): boolean {
  for (let field = 0; field < a.length; field++) {
    if (a[field] === b[field] || (a[field] != null && b[field] != null)) continue;
    if (isLeftOut(model, a, field) !== isLeftOut(model, b, field)) return false;
  }
  return true;
}
