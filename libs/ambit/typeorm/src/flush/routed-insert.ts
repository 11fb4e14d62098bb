import { at, type Row } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { isSmall } from '../schema/key-match.js';
import type { Schema } from '../schema/schema.js';
import { allOrRaise } from './row-count.js';
import { parameterAfter, rowsSql, rowValues, sizeOf } from './row-source.js';
import type { Operation } from './shape.js';
import { insertSql, matchSql, textsSql } from './write-sql.js';
import { explainWrite, takeResults } from './write-step.js';

/** Whether a trigger may store these rows in another table, where their keys will find them. */
export function isRouted(batch: readonly Operation[]): boolean {
  const { table, kind, given, returned } = at(batch, 0).shape;
  return (
    kind === 'insert' &&
    table.catalog.routesInserts &&
    returned.length > 0 &&
    table.model.key.every((field) => given.includes(field))
  );
}

/** Such an insert returns no row, so a second statement reads what was generated. */
export function routedInsertSteps(batch: readonly Operation[], schema: Schema): Step[] {
  const { shape } = at(batch, 0);
  const { table, given, returned } = shape;
  const match = table.locator.filter((field) => given.includes(field));
  const rows = batch.map(({ values }) => values);
  const size = sizeOf(batch.length);
  const common = {
    reuse: isSmall(batch.length),
    explain: (error: Parameters<typeof explainWrite>[0]) => explainWrite(error, batch, schema),
  };
  const found = `select u.n, ${textsSql(table, returned)} from ${table.sql} t join ${rowsSql(match.length, size)} on ${matchSql(table, match)}`;
  const result = allOrRaise(
    parameterAfter(match.length, size),
    'json_agg(texts order by n)::text',
    'array_agg(n)',
  );
  return [
    {
      ...common,
      text: insertSql(shape, rowsSql(given.length, size)),
      values: rowValues(rows, given),
    },
    {
      ...common,
      text: `with found as (${found}) ${result}`,
      values: [...rowValues(rows, match), String(batch.length)],
      take: (reply) => takeResults(batch, JSON.parse(reply.rows[0]?.[0] ?? '[]') as Row[]),
    },
  ];
}
