import type { QueryResult, SqlStatement, Store } from '@ambit/core/internal';

/** How long the row of a finished commit is kept, for a process that did not hear the answer. */
export const RETENTION_MS = 3_600_000;
export const SWEEP_SIZE = 10_000;

export async function rowsOf(
  store: Store,
  text: string,
  ...values: unknown[]
): Promise<QueryResult['rows']> {
  return (await (store as Required<Store>).execute({ text, values })).rows;
}

// A decision that a crash of the server could take back would decide nothing.
const DURABLY = `case when current_setting('synchronous_commit') = 'off'
  then set_config('synchronous_commit', 'on', true) end`;

/** The home database's record of which two-phase commits took place. The first row for an id wins. */
export class Decisions {
  constructor(readonly home: Store) {}

  /** Goes into the home transaction, whose commit is then the commit of them all. */
  toCommit(id: string, databases: readonly string[]): SqlStatement {
    return {
      text: `insert into ambit.decisions (id, committed, databases)
        values ($1, true, array(select json_array_elements_text($2::json))) returning ${DURABLY}`,
      values: [id, JSON.stringify(databases)],
    };
  }

  /** Whether it committed. If nothing has been decided, this decides that it never will. */
  async settle(id: string): Promise<boolean> {
    const [row] = await rowsOf(
      this.home,
      `insert into ambit.decisions (id, committed) values ($1, false)
       on conflict (id) do update set id = excluded.id returning committed, ${DURABLY}`,
      id,
    );
    return row?.['committed'] === true;
  }

  /** Whether it committed, or `undefined` if that is still open. */
  async find(id: string): Promise<boolean | undefined> {
    const [row] = await rowsOf(
      this.home,
      'select committed from ambit.decisions where id = $1',
      id,
    );
    return row?.['committed'] as boolean | undefined;
  }

  /** Old commits that had branches in none but these databases. */
  async expired(databases: readonly string[]): Promise<string[]> {
    const rows = await rowsOf(
      this.home,
      `select id from ambit.decisions
       where committed and decided_at < now() - interval '${RETENTION_MS} milliseconds'
         and databases <@ array(select json_array_elements_text($1::json))
       limit ${SWEEP_SIZE}`,
      JSON.stringify(databases),
    );
    return rows.map((row) => row['id'] as string);
  }

  async forget(ids: readonly string[]): Promise<void> {
    if (ids.length === 0) return;
    const text = 'delete from ambit.decisions where id = any($1::uuid[])';
    await rowsOf(this.home, text, `{${ids.join()}}`);
  }
}
