import type { Step } from '../connection/step.js';
import type { StoredTable } from '../schema/stored-table.js';
import { textArray } from '../values/to-text.js';

const BEFORE = 'ambit.rows_before';
const AFTER = 'ambit.rows_after';

// The statistics count what this transaction did to a table by any route: triggers and procedures too.
const COUNT = `
  with recursive member (n, oid) as (
    select n, to_regclass(name)::oid from unnest($1::text[]) with ordinality wanted (name, n)
     union all
    select n, inhrelid from member join pg_inherits on inhparent = oid)
  select set_config($2, string_agg(coalesce(rows::text, '?'), ',' order by n), true)
    from (select n, sum(pg_stat_get_xact_tuples_inserted(oid) + pg_stat_get_xact_tuples_updated(oid) + pg_stat_get_xact_tuples_deleted(oid))
                    filter (where current_setting('track_counts')::bool) as rows
            from member group by n) counts`;

/** SQL for whether the two counts differ or are unknown, for a cursor that is read after both. */
export const COUNTS_DIFFER = `(select current_setting('${BEFORE}') <> current_setting('${AFTER}') or current_setting('${AFTER}') like '%?%')`;

/** Counts the rows that the statements between two steps write to some tables. */
export class RowCounts {
  readonly before: Step;
  readonly after: Step;
  private readonly counts: number[][] = [];

  constructor(private readonly tables: readonly StoredTable[]) {
    const names = textArray(tables.map(({ sql }) => sql));
    const step = (setting: string): Step => ({
      text: COUNT,
      values: [names, setting],
      reuse: true,
      take: ({ rows }) => void this.counts.push(String(rows[0]?.[0]).split(',').map(Number)),
    });
    this.before = step(BEFORE);
    this.after = step(AFTER);
  }

  /** `NaN` where the server keeps no count. */
  of(table: StoredTable): number {
    const [before, after] = this.counts.map((counts) => counts[this.tables.indexOf(table)]);
    return table.isOpaque ? NaN : Number(after) - Number(before);
  }
}
