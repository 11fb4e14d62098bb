import type { SqlStatement } from '@ambit/core/internal';
import type { Statements } from './reserved-connections.js';

/** How long the row of a finished commit is kept, for a process that did not hear the answer. */
export const RETENTION_MS = 3_600_000;
export const SWEEP_SIZE = 10_000;

// With `synchronous_commit` off, a crash of the server could lose a decision that was acted on.
const DURABLY = `case when current_setting('synchronous_commit') = 'off'
  then set_config('synchronous_commit', 'on', true) end`;

/** The home database's record of which two-phase commits took place. The first row for an id wins. */
export class Decisions {
  constructor(private readonly home: Statements) {}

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
    const [row] = await this.home.query(
      `insert into ambit.decisions (id, committed) values ($1, false)
       on conflict (id) do update set id = excluded.id returning committed, ${DURABLY}`,
      id,
    );
    return row?.['committed'] === true;
  }

  /** Whether it committed, or `undefined` if that is still open. */
  async find(id: string): Promise<boolean | undefined> {
    const [row] = await this.home.query('select committed from ambit.decisions where id = $1', id);
    return row?.['committed'] as boolean | undefined;
  }

  async committedAmong(ids: readonly string[]): Promise<Set<unknown>> {
    const text = 'select id::text from ambit.decisions where committed and id = any($1::uuid[])';
    return new Set((await this.home.query(text, `{${ids.join()}}`)).map((row) => row['id']));
  }

  /** Old commits that had branches in none but these databases. */
  async expired(databases: readonly string[]): Promise<string[]> {
    const rows = await this.home.query(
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
    await this.home.query(text, `{${ids.join()}}`);
  }
}
