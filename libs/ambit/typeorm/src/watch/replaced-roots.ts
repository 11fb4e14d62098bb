import { at, type Row } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import { isOwnXmax, isOwnXmin } from '../flush/own-transaction.js';
import { rowsSql, rowValues, sizeOf } from '../flush/row-source.js';
import { matchSql } from '../flush/write-sql.js';
import type { StoredTable } from '../schema/stored-table.js';
import { COUNTS_DIFFER } from './row-counts.js';

/**
 * Finds the roots that some statements took straight from the version that was read, with no
 * rival's commit in between, and without locking the others.
 *
 * A cursor that is declared ahead of the statements, and read after them, still sees the old row
 * versions. The `xmax` of each then names the transaction that replaced it.
 */
export class ReplacedRoots {
  readonly before: Step;
  readonly after: Step[];
  private touched: { readonly index: number; readonly xmax: string }[] = [];

  constructor(
    private readonly table: StoredTable,
    private readonly rows: readonly Readonly<Row>[],
    cursor: string,
  ) {
    const match = [...table.locator, table.model.version as number];
    const source = rowsSql(match.length, sizeOf(rows.length));
    this.before = {
      text: `DECLARE ${cursor} NO SCROLL CURSOR FOR select u.n, t.xmax from ${table.sql} t join ${source} on ${matchSql(table, match)} where t.xmax <> 0 and ${COUNTS_DIFFER}`,
      values: rowValues(rows, match),
    };
    const take: Step['take'] = (reply) => {
      this.touched = reply.rows.map(([n, xmax]) => ({
        index: Number(n) - 1,
        xmax: xmax as string,
      }));
    };
    this.after = [{ text: `FETCH ALL FROM ${cursor}`, take }, { text: `CLOSE ${cursor}` }];
  }

  /** The steps that give `keep` their indexes. A lock also sets `xmax`, so they ask for the new row too. */
  verify(keep: (index: number) => void): Step[] {
    const { table, touched } = this;
    if (touched.length === 0) return [];
    const key = table.locator;
    const rows = touched.map(({ index, xmax }) => [
      ...key.map((field) => at(this.rows, index)[field]),
      xmax,
    ]);
    const source = rowsSql(key.length + 1, sizeOf(rows.length));
    return [
      {
        text: `select u.n from ${source} left join ${table.sql} t on ${matchSql(table, key)} where (t.xmin is null or ${isOwnXmin('t.xmin')}) and ${isOwnXmax(`u.c${key.length}::xid`)}`,
        values: rowValues(rows, [...key.keys(), key.length]),
        take: (reply) => reply.rows.forEach(([n]) => keep(at(touched, Number(n) - 1).index)),
      },
    ];
  }
}
