import { at } from '@ambit/core/internal';
import type pg from 'pg';
import { isOwnXmin } from './own-transaction.js';
import { sets, type Shape } from './shape.js';

const MARK = 'ambit: a written column has changed in row ';
const RAISED = new RegExp(`${MARK}(\\d+) (true|false)`);

/**
 * A condition that raises unless each column that an update writes still holds the value that was
 * loaded. That catches a writer who left the version alone.
 * @param offset The column of `u` at which the loaded values begin. The new ones follow them.
 * @param found The condition that joins `t` to its row of `u`.
 */
export function columnCheckSql(shape: Shape, offset: number, found: string): string {
  const { table, expected, given } = shape;
  const holds = (field: number, position: number): string => {
    const { sql, sized } = at(table.columns, field);
    // Not every type has `=`, and the cast rounds a value that was sent just as its column did.
    return `t.${sql}::text collate "C" is not distinct from u.c${position}::${sized}::text`;
  };
  const unchanged = expected.map((field, n) => {
    if (!sets(shape, [field])) {
      // A removed child's key to its owner, which this transaction may have renamed or nulled.
      const { sql, cast } = at(table.columns, field);
      return `(t.${sql} is not distinct from u.c${offset + n}::${cast} or ${isOwnXmin('t.xmin')})`;
    }
    const test = holds(field, offset + n);
    // A foreign key's own action may have got there first, with the same value.
    const follows =
      given.includes(field) && table.foreignKeys.some(({ fields }) => fields.includes(field));
    return follows
      ? `(${test} or ${holds(field, offset + expected.length + given.indexOf(field))})`
      : test;
  });
  // It names a column even where there is no `xmin`, or the planner would raise it as a constant.
  const isOwn = table.catalog.showsTransactions
    ? isOwnXmin('t.xmin')
    : `(t.${at(table.columns, at(table.model.key, 0)).sql} is null)`;
  // The planner may test this before the join, so a row that is another's must not raise.
  return `case when ${unchanged.join(' and ')} then true when ${found} then ('${MARK}' || u.n || ' ' || ${isOwn})::int4 is null end`;
}

/** The row for which `columnCheckSql` raised this error, and whether this transaction wrote it last. */
export function changedRow({
  code,
  message,
}: pg.DatabaseError): { index: number; isOwn: boolean } | undefined {
  const raised = code === '22P02' ? RAISED.exec(message) : null;
  return raised ? { index: Number(raised[1]) - 1, isOwn: raised[2] === 'true' } : undefined;
}
