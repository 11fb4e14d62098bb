import type { Job, TaskList } from 'graphile-worker';
import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Payload } from '../messages/envelope.js';
import type { Route } from '../messages/routes.js';
import { PREFIX } from '../queue/enqueue.js';
import type { Query } from '../plugin/direct-sql.js';
import { Jobs } from '../queue/jobs.js';
import { turnOf } from './inbox.js';

const DEFAULTS = { retries: 15, delay: 1_000, maxDelay: 3_600_000 };
/** A waiting message is woken by the one before it. This covers a wake-up that was lost. */
const WAIT_FOR_TURN = 60_000;
/** Attempts allowed beyond `retries`, since a worker that crashes uses one up. */
const SPARE_ATTEMPTS = 3;
const MAX_ERROR_LENGTH = 2_000;

/** Runs a message's handler in a unit of its own, which writes the inbox row. */
export type Receive = (route: Route, payload: Payload, attempt: number) => Promise<void>;

/** Runs each job's handler, and retries, postpones or dead-letters the job. */
export class Dispatcher {
  /** The ids of the jobs that are being handled. */
  readonly running = new Set<string>();
  private readonly jobs: Jobs;

  constructor(
    private readonly query: Query,
    private readonly receive: Receive,
    private readonly warn: (warning: AmbitError) => void,
  ) {
    this.jobs = new Jobs(query);
  }

  tasks(routes: readonly Route[]): TaskList {
    const tasks: TaskList = {};
    for (const route of routes) {
      tasks[PREFIX + route.options.name] = async (_payload, { job }): Promise<void> => {
        this.running.add(job.id);
        await this.deliver(route, job).finally(() => this.running.delete(job.id));
      };
    }
    return tasks;
  }

  private async deliver(route: Route, job: Job): Promise<void> {
    const payload = job.payload as Payload;
    const { place } = payload;
    const turn = place || job.attempts > 1 ? await turnOf(this.query, payload) : 'now';
    if (turn === 'now') await this.attempt(route, job, payload);
    if (turn === 'later') await this.jobs.postpone(job, WAIT_FOR_TURN, 0);
    // Also after postponing, since the turn may have come while this job was locked.
    if (place) await this.jobs.wake(place.stream);
  }

  private async attempt(route: Route, job: Job, payload: Payload): Promise<void> {
    const { retries = DEFAULTS.retries } = route.options;
    try {
      if (job.attempts > retries + 1 + SPARE_ATTEMPTS) {
        throw new Error('Its worker stopped each time. The handler may be crashing the process.');
      }
      await this.receive(route, payload, job.attempts);
    } catch (error) {
      if ((await turnOf(this.query, payload)) === 'done') return;
      const closing = error instanceof AmbitError && error.code === 'CLOSED';
      if (closing) await this.jobs.postpone(job, 0, job.attempts - 1);
      else await this.fail(route, job, error, job.attempts > retries);
    }
  }

  private async fail({ options }: Route, job: Job, cause: unknown, last: boolean): Promise<void> {
    const { name, delay = DEFAULTS.delay, maxDelay = DEFAULTS.maxDelay } = options;
    // PostgreSQL's text cannot hold NUL.
    const reason = messageOf(cause).slice(0, MAX_ERROR_LENGTH).replaceAll('\0', '\uFFFD');
    const longest = Math.min(maxDelay, delay * 2 ** Math.min(job.attempts - 1, 50));
    const wait = Math.round(longest * (1 - Math.random() / 4));
    if (last) await this.jobs.deadLetter(job, name, reason);
    else await this.jobs.postpone(job, wait, job.attempts, reason);
    const outcome = last ? 'is now a dead letter' : `will be retried in ${wait} ms`;
    const message = `A message for ${name} failed on attempt ${job.attempts}, and ${outcome}: ${reason}`;
    this.warn(new AmbitError('DELIVERY_FAILED', message, { cause }));
  }
}
