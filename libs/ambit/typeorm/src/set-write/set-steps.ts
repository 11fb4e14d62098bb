import { at, type Row, type SetLog, type SetWrite, type SetWritten } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import { columnsOf } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { explainMappedError } from '../schema/translate-error.js';
import { addRemoval, lockSteps } from './removal-sql.js';
import { checkSetWrite } from './rules.js';
import { SetSql } from './set-sql.js';
import { addUpdate } from './update-sql.js';
import { addUpsert, arbiterOf, explainUpsert } from './upsert-sql.js';

type Answer = readonly (string | null | undefined)[];

/** Whether it needs a unique index that may have been made since the catalog was read. */
export function lacksIndex(write: SetWrite, schema: Schema): boolean {
  return write.kind === 'upsert' && !arbiterOf(write, schema.of(write.model));
}

/**
 * The statement of a set-based write, and a function that gives its outcome once it has run.
 * @param watched The tracked roots, of which the outcome names those that it wrote.
 */
export function setSteps(
  write: SetWrite,
  schema: Schema,
  watched: readonly Readonly<Row>[],
  log: SetLog | undefined,
): { steps: Step[]; result(): SetWritten } {
  checkSetWrite(write);
  const { model } = write;
  const table = schema.of(model);
  const sql = new SetSql(log !== undefined);
  if (write.kind === 'update') addUpdate(write, table, sql);
  if (write.kind === 'remove') addRemoval(write, schema, sql);
  const positions = write.kind === 'upsert' ? addUpsert(write, table, sql) : [];
  const returnsKeys = write.kind === 'upsert' && write.returnsKeys;

  const isBare = sql.queries.length === 1 && watched.length === 0 && !returnsKeys && !log;
  let answer: Answer = [];
  const step: Step = {
    text: isBare ? sql.bare : wholeSql(sql, table, watched, returnsKeys, log),
    values: sql.statement.values,
    take: ({ tag, rows }) => (answer = isBare ? [/\d+$/.exec(tag)?.[0]] : at(rows, 0)),
    explain: (error) =>
      (write.kind === 'upsert' ? explainUpsert(error, write) : undefined) ??
      explainMappedError(error, model.name, schema),
  };
  const locks = write.kind === 'remove' ? lockSteps(write, schema) : [];

  const result = (): SetWritten => {
    const [count, touched, returned, summary = null] = answer;
    log?.take(summary);
    const found = JSON.parse(returned ?? '[]') as string[][];
    if (returnsKeys && found.length < positions.length) {
      const message = `A trigger on ${table.sql} kept a ${model.name} from being written, so the keys are unknown.`;
      throw new AmbitError('DATABASE', message, { aggregate: model.name });
    }
    const keys = new Array<string[]>(found.length);
    found.forEach((key, n) => (keys[at(positions, n)] = key));
    return { count: Number(count), touched: JSON.parse(touched ?? '[]') as number[], keys };
  };
  return { steps: [...locks, step], result };
}

/** Selects the count, the indexes of the watched roots, the keys, and the log's summary. */
function wholeSql(
  sql: SetSql,
  table: StoredTable,
  watched: readonly Readonly<Row>[],
  returnsKeys: boolean,
  log: SetLog | undefined,
): string {
  const { statement } = sql;
  const { key } = table.model;
  const names = key.map((_, n) => `root${n}`).join(', ');
  const roots = `(${sql.roots.map((query) => `select ${names} from ${query}`).join(' union all ')}) roots`;
  const touched = (): string => {
    const arrays = columnsOf(watched, key).map((list, n) =>
      statement.bind(list, `${at(table.columns, at(key, n)).cast}[]`),
    );
    return `select json_agg(n - 1)::text from unnest(${arrays.join(', ')}) with ordinality u (${names}, n)
      where (${names}) in (select * from ${roots})`;
  };
  const texts = key.map((field, n) => `(${table.textOf(field, `root${n}`)}) collate "C"`);
  const logged = log?.sql(sql.changed, (text) => statement.bind(text, 'text'));
  const columns = [
    `select count(*) from ${roots}`,
    watched.length > 0 && touched(),
    returnsKeys && `select json_agg(array[${texts.join(', ')}])::text from ${roots}`,
    logged && `select ${logged.summary} from ${sql.add(logged.statement)}`,
  ];
  const list = columns.map((query) => (query ? `(${query})` : 'null'));
  return `with ${sql.queries.join(', ')} select ${list.join(', ')}`;
}
