import type { Job } from 'graphile-worker';
import type { Backlog } from '../messages/api.js';
import type { Payload } from '../messages/envelope.js';
import { PREFIX } from './enqueue.js';
import type { Query } from '../plugin/direct-sql.js';

// graphile-worker has no public way to renew a lock, or to move the job that is running.
const JOBS = 'graphile_worker._private_jobs';
const OURS = `task_id in (
  select id from graphile_worker._private_tasks where starts_with(identifier, '${PREFIX}'))`;
// graphile-worker marks a job that was removed while it ran by using up its attempts.
const NOT_CANCELLED = 'attempts < max_attempts';

/** What the worker does to jobs, beyond fetching and completing them. */
export class Jobs {
  constructor(private readonly query: Query) {}

  /** Puts a running job back, to be due after `delay` ms. */
  async postpone(job: Job, delay: number, attempts: number, error?: string): Promise<void> {
    // When the task returns, graphile-worker deletes the job by id, so the job gets a new id.
    // That delete ignores who holds the lock, so this must too, or an expired lease would lose it.
    await this.query(
      `update ${JOBS} set id = default, locked_at = null, locked_by = null, attempts = $3,
         run_at = statement_timestamp() + $2::float8 * interval '1 ms', last_error = $4
       where id = $1 and ${NOT_CANCELLED}`,
      [job.id, delay, attempts, error ?? null],
    );
  }

  /** Moves a running job to the dead letters. */
  async deadLetter(job: Job, handler: string, error: string): Promise<void> {
    const { envelope, place } = job.payload as Payload;
    await this.query(
      `with job as (
         delete from ${JOBS} where id = $1 and ${NOT_CANCELLED} returning payload, attempts
       )
       insert into ambit.dead_letters (handler, tenant, stream, position, error, payload, attempts)
       select $2::text, $3::text, $4::text, $5::bigint, $6::text, payload, attempts from job`,
      [
        job.id,
        handler,
        envelope.tenant ?? null,
        place?.stream ?? null,
        place?.position ?? null,
        error,
      ],
    );
  }

  /** Makes the next message of a stream due, if it has been waiting for its turn. */
  async wake(stream: string): Promise<void> {
    await this.query(
      `update ${JOBS} set run_at = statement_timestamp()
       where attempts = 0 and run_at > statement_timestamp() and key = (
         select '${PREFIX}' || stream || ':' || (handled + 1)
         from ambit.inbox_streams where stream = $1)`,
      [stream],
    );
  }

  async renew(ids: readonly string[]): Promise<void> {
    await this.query(
      `update ${JOBS} set locked_at = statement_timestamp() where id in (
         select id from ${JOBS} where id = any($1::bigint[]) and locked_at is not null
         for update skip locked)`,
      [ids],
    );
  }

  /** Frees the jobs whose lock has not been renewed for `lease` ms. Gives how many. */
  async reclaim(lease: number): Promise<number> {
    const freed = await this.query(
      `with lost as (
         select id, ${NOT_CANCELLED} as wanted from ${JOBS}
         where locked_at < statement_timestamp() - $1::float8 * interval '1 ms' and ${OURS}
         for update skip locked
       ), dropped as (
         delete from ${JOBS} where id in (select id from lost where not wanted)
       )
       update ${JOBS} set locked_at = null, locked_by = null
       where id in (select id from lost where wanted) returning id`,
      [lease],
    );
    return freed.length;
  }

  async backlog(): Promise<Backlog> {
    const [counts] = await this.query(
      `select count(*) filter (where is_available and run_at <= statement_timestamp())::int as due,
         count(*) filter (where is_available and run_at > statement_timestamp())::int as delayed,
         count(locked_at)::int as running,
         (select count(*) from ambit.dead_letters)::int as dead
       from ${JOBS} where ${OURS}`,
    );
    return counts as Backlog;
  }
}
