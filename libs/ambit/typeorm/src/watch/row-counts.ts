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
  select set_config($2, string_agg(coalesce(rows::text, '?'), ',' order by n), true), string_agg(triggers::text, ',' order by n)
    from (select n, sum(pg_stat_get_xact_tuples_inserted(oid) + pg_stat_get_xact_tuples_updated(oid) + pg_stat_get_xact_tuples_deleted(oid))
                    filter (where current_setting('track_counts')::bool) as rows,
                 bool_or(exists (select from pg_trigger where tgrelid = member.oid and tgtype & 3 = 3)) as triggers
            from member group by n) counts`;

/** SQL for whether the two counts differ or are unknown, for a cursor that is read after both. */
export const COUNTS_DIFFER = `(select current_setting('${BEFORE}') <> current_setting('${AFTER}') or current_setting('${AFTER}') like '%?%')`;

/** Counts the rows that the statements between two steps write to some tables. */
export class RowCounts {
  readonly before: Step;
  readonly after: Step;
  private readonly counts: number[][] = [];
  private triggers: string[] = [];

  constructor(private readonly tables: readonly StoredTable[]) {
    const names = textArray(tables.map(({ mapped }) => mapped.name));
    const step = (setting: string): Step => ({
      text: COUNT,
      values: [names, setting],
      reuse: true,
      take: ({ rows }) => {
        const [counts, triggers] = rows[0] ?? [];
        this.counts.push(String(counts).split(',').map(Number));
        this.triggers = String(triggers).split(',');
      },
    });
    this.before = step(BEFORE);
    this.after = step(AFTER);
  }

  /** Whether a trigger can rewrite its rows. One may have been made since the catalog was read. */
  hasTriggers(table: StoredTable): boolean {
    return this.triggers[this.tables.indexOf(table)] === 'true';
  }

  /** `NaN` where the server keeps no count. */
  of(table: StoredTable): number {
    const [before, after] = this.counts.map((counts) => counts[this.tables.indexOf(table)]);
    return table.isOpaque ? NaN : Number(after) - Number(before);
  }
}
