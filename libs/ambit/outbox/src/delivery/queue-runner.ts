import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import type { Logger, WorkerPool } from 'graphile-worker';
import type { Runtime } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { WorkerOptions } from '../messages/api.js';
import type { Route } from '../messages/routes.js';
import { directSql, type Query } from '../plugin/direct-sql.js';
import {
  clientOf,
  poolOf,
  QUEUE_SCHEMA,
  withStatementTime,
  type Graphile,
} from '../queue/graphile.js';
import { Jobs } from '../queue/jobs.js';
import { listener } from '../queue/listener.js';
import { Dispatcher, type Receive } from './dispatcher.js';
import { RetryingQuery } from './retrying-query.js';

export interface RunnerOptions extends WorkerOptions {
  readonly routes: readonly Route[];
  readonly receive: Receive;
  /** Ends as soon as nothing is due, or a statement of its own fails. */
  readonly untilEmpty: boolean;
}

/** One graphile-worker pool, with a heartbeat that renews its jobs' locks and frees expired ones. */
export class QueueRunner {
  /** Resolves once it has stopped, with the first error of its own statements, if any. */
  readonly ended: Promise<unknown>;
  private readonly sql: RetryingQuery;
  private readonly pool: WorkerPool;
  private readonly context = new AsyncResource('ambit.worker');
  private failure: unknown;
  private stopping = false;
  private shuttingDown = false;

  constructor(graphile: Graphile, runtime: Runtime, plan: RunnerOptions) {
    const { concurrency = 5, pollInterval = 1_000, lease = 30_000, listen = true, tenant } = plan;
    const store = runtime.registry.storeNamed(undefined);
    this.sql = new RetryingQuery(directSql(store, tenant), runtime.warn);
    const dispatcher = new Dispatcher(this.sql.query, plan.receive, runtime.warn);
    const tasks = dispatcher.tasks(plan.routes);
    // Named statements would not survive PgBouncer, and signals are the application's.
    const options = {
      schema: QUEUE_SCHEMA,
      events: new EventEmitter().on('pool:gracefulShutdown', () => (this.shuttingDown = true)),
      logger: this.logger(graphile, runtime),
      noPreparedStatements: true,
      noHandleSignals: true,
      pollInterval,
    };
    const query = withStatementTime(this.queryNeverRejecting);
    if (plan.untilEmpty) {
      this.sql.giveUp();
      this.pool = graphile.runTaskListOnce(options, tasks, clientOf(query));
    } else {
      const connections = poolOf(query, listener(listen ? store : undefined));
      this.pool = graphile.runTaskList({ ...options, concurrency }, tasks, connections);
    }
    const stopHeartbeat = this.startHeartbeat(dispatcher.running, lease);
    this.ended = this.pool.promise
      .catch((error: unknown) => (this.failure ??= error))
      .then(stopHeartbeat)
      .then(() => this.sql.idle())
      .then(() => this.failure);
  }

  /** Has idle slots look for jobs now, with none of the caller's request or trace. */
  nudge(count: number): void {
    if (!this.stopping && !this.shuttingDown)
      this.context.runInAsyncScope(() => this.pool.nudge(count));
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.sql.giveUp();
    if (!this.shuttingDown) Promise.resolve(this.pool.gracefulShutdown()).catch(() => undefined);
    await this.ended;
  }

  /** graphile-worker awaits only some of its statements, so none of them may fail. */
  private readonly queryNeverRejecting: Query = (text, values) =>
    this.sql.query(text, values).catch((error: unknown) => {
      this.failure ??= error;
      return [];
    });

  private startHeartbeat(running: ReadonlySet<string>, lease: number): () => Promise<void> {
    const jobs = new Jobs(this.queryNeverRejecting);
    let beat: Promise<void> | undefined;
    const keep = async (): Promise<void> => {
      if (running.size > 0) await jobs.renew([...running]);
      const freed = await jobs.reclaim(lease);
      if (freed > 0) this.nudge(freed);
      beat = undefined;
    };
    const timer = setInterval(() => void (beat ??= keep()), lease / 3);
    return async () => {
      clearInterval(timer);
      await beat;
    };
  }

  private logger(graphile: Graphile, { warn }: Runtime): Logger {
    return new graphile.Logger(() => (level: string, message) => {
      if (this.stopping || (level !== 'error' && level !== 'warning')) return;
      warn(new AmbitError('DELIVERY_FAILED', `graphile-worker: ${message}`));
    });
  }
}
