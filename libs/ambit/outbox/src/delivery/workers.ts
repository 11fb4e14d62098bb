import {
  checkOneOf,
  checkOptionNames,
  checkWhole,
  currentScopeState,
  detached,
  invalidOption,
  type Runtime,
} from '@ambit/core/internal';
import { driverOf } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import type { Worker, WorkerOptions } from '../messages/api.js';
import type { Routes } from '../messages/routes.js';
import { Sweeper } from '../plugin/sweeper.js';
import { loadGraphile } from '../queue/graphile.js';
import type { Receive } from './dispatcher.js';
import { receive } from './receive.js';
import { QueueRunner } from './queue-runner.js';

const MAX_CONCURRENCY = 1_000;

/** The workers of one Ambit. */
export class Workers {
  private readonly runners = new Set<QueueRunner>();
  private readonly sweeper: Sweeper;
  private stopped = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly routes: Routes,
    private readonly keepInbox: number,
  ) {
    this.sweeper = new Sweeper(runtime, 'ambit.inbox');
  }

  get areRunning(): boolean {
    return this.runners.size > 0;
  }

  async work(options: WorkerOptions): Promise<Worker> {
    checkWorkerOptions(options);
    const runner = await this.begin(options, false);
    return { stop: () => runner.stop() };
  }

  async drain(tenant: string | undefined): Promise<void> {
    if (currentScopeState(this.runtime.ambit) === 'write') {
      const message =
        '`drain` cannot see the messages of the unit that it is in. Call it afterwards.';
      throw new AmbitError('SCOPE_BUSY', message);
    }
    const failure = await (await this.begin({ tenant }, true)).ended;
    if (failure !== undefined) throw failure;
  }

  nudge(count: number): void {
    for (const runner of this.runners) runner.nudge(count);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([this.sweeper.close(), ...[...this.runners].map((runner) => runner.stop())]);
  }

  private async begin(options: WorkerOptions, untilEmpty: boolean): Promise<QueueRunner> {
    const { runtime, keepInbox } = this;
    const graphile = await loadGraphile();
    const routes = this.routes.all;
    if (this.stopped)
      throw new AmbitError('CLOSED', 'This Ambit has been closed, and starts no worker.');
    if (
      options.tenant === undefined &&
      driverOf(runtime.registry.storeNamed(undefined))?.perTenant
    ) {
      const message =
        'Each tenant has a database, and a queue in it. Say whose to work on, with `tenant`.';
      throw new AmbitError('NO_TENANT', message);
    }
    if (routes.length === 0) {
      throw new AmbitError(
        'INVALID_OPTION',
        'There are no durable handlers to deliver to. Register them first: in Nest, by `app.init()`.',
      );
    }
    const deliver: Receive = (route, payload, attempt) => {
      this.sweeper.touch(options.tenant);
      return receive(runtime, route, payload, { attempt, keepInbox });
    };
    const plan = { ...options, routes, receive: deliver, untilEmpty };
    const runner = detached(() => new QueueRunner(graphile, runtime, plan));
    this.runners.add(runner);
    void runner.ended.then(() => this.runners.delete(runner));
    return runner;
  }
}

function checkWorkerOptions(options: WorkerOptions): void {
  checkOptionNames(options, ['concurrency', 'pollInterval', 'lease', 'listen', 'tenant']);
  const { concurrency = 1, pollInterval, lease, listen } = options;
  checkWhole('concurrency', concurrency, 1);
  if (concurrency > MAX_CONCURRENCY)
    throw invalidOption('concurrency', concurrency, `at most ${MAX_CONCURRENCY}`);
  checkWhole('pollInterval', pollInterval, 1);
  checkWhole('lease', lease, 100);
  checkOneOf('listen', listen, [true, false]);
}
