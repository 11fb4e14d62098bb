import type { SqlStatement } from '@ambit/core/internal';
import type { CatchUp } from '../messages/envelope.js';

/** Keeps Ambit's tasks and keys apart from any others in the same queue. */
export const PREFIX = 'ambit:';

/** graphile-worker never gives up on a job: the worker counts the retries. */
export const UNLIMITED_ATTEMPTS = 32_767;

export interface NewJob {
  readonly handler: string;
  readonly envelope: string;
  readonly stream?: string | undefined;
  readonly key?: string | undefined;
  readonly at?: Date | undefined;
  readonly delay?: number | undefined;
}

// A stream's row stays locked until the commit, so its numbers follow commit order with no gap.
const ENQUEUE = `
with job as (
  select * from unnest($1::text[], $2::text[], $3::text[], $4::text[], $5::float8[], $6::float8[])
    with ordinality as job (handler, envelope, stream, key, at, delay, n)
), counter as (
  insert into ambit.outbox_streams as counter (stream, enqueued)
  select stream, count(*) from job where stream is not null group by stream order by stream
  on conflict (stream) do update set enqueued = counter.enqueued + excluded.enqueued
  returning stream, enqueued
), numbered as (
  select job.*, enqueued + 1 - row_number() over (partition by stream order by n desc) as position
  from job left join counter using (stream)
)
select count(*) from graphile_worker.add_jobs(array(
  select (
    '${PREFIX}' || handler,
    json_build_object('envelope', envelope::json, 'catchUp', $7::json, 'place',
      case when stream is not null then json_build_object('stream', stream, 'position', position) end),
    null,
    coalesce(to_timestamp(at / 1000), clock_timestamp() + delay * interval '1 ms'),
    ${UNLIMITED_ATTEMPTS},
    '${PREFIX}' || coalesce(key, stream || ':' || position),
    null,
    null
  )::graphile_worker.job_spec
  from numbered order by n
))`;

/** One statement for any number of jobs. */
export function enqueue(jobs: readonly NewJob[], catchUp: CatchUp | undefined): SqlStatement {
  return {
    text: ENQUEUE,
    values: [
      jobs.map(({ handler }) => handler),
      jobs.map(({ envelope }) => envelope),
      jobs.map(({ stream }) => stream ?? null),
      jobs.map(({ key }) => key ?? null),
      jobs.map(({ at }) => at?.getTime() ?? null),
      jobs.map(({ delay }) => delay ?? 0),
      catchUp ? JSON.stringify(catchUp) : null,
    ],
  };
}

/** Drops the jobs with these keys. One that is running goes on, and is not retried. */
export function dequeue(keys: readonly string[]): SqlStatement {
  return {
    text: `select count(graphile_worker.remove_job('${PREFIX}' || key)) from unnest($1::text[]) key`,
    values: [keys.toSorted()],
  };
}
