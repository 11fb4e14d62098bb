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
import { Cron, recurringOf } from './cron.js';
import type { Receive } from './dispatcher.js';
import { receive } from './receive.js';
import { QueueRunner } from './queue-runner.js';

const MAX_CONCURRENCY = 1_000;

/** The workers of one Ambit. */
export class Workers {
  private readonly runners = new Set<QueueRunner>();
  private readonly crons = new Set<Cron>();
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
    const { runner, crons } = await this.begin(options, false);
    await Promise.all(crons.map((cron) => detached(() => cron.start())));
    return { stop: () => this.end([runner], crons) };
  }

  async drain(tenant: string | undefined): Promise<void> {
    if (currentScopeState(this.runtime.ambit) === 'write') {
      const message =
        '`drain` cannot see the messages of the unit that it is in. Call it afterwards.';
      throw new AmbitError('SCOPE_BUSY', message);
    }
    const failure = await (await this.begin({ tenant }, true)).runner.ended;
    if (failure !== undefined) throw failure;
  }

  async checkSchedules(): Promise<void> {
    const routes = this.routes.all;
    if (routes.some(({ options }) => options.repeat)) recurringOf(await loadGraphile(), routes);
  }

  nudge(count: number): void {
    for (const runner of this.runners) runner.nudge(count);
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all([this.sweeper.close(), this.end([...this.runners], [...this.crons])]);
  }

  private async end(runners: readonly QueueRunner[], crons: readonly Cron[]): Promise<void> {
    for (const cron of crons) this.crons.delete(cron);
    await Promise.all([...runners, ...crons].map((running) => running.stop()));
  }

  private async begin(
    options: WorkerOptions,
    untilEmpty: boolean,
  ): Promise<{ runner: QueueRunner; crons: Cron[] }> {
    const { runtime, keepInbox } = this;
    const graphile = await loadGraphile();
    const routes = this.routes.all;
    if (this.stopped)
      throw new AmbitError('CLOSED', 'This Ambit has been closed, and starts no worker.');
    const perTenant = driverOf(runtime.registry.storeNamed(undefined))?.perTenant;
    if (options.tenant === undefined && perTenant) {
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
    const crons = recurringOf(graphile, routes).map(
      (one) =>
        new Cron(runtime, one, perTenant ? options.tenant : undefined, (count) =>
          this.nudge(count),
        ),
    );
    for (const cron of crons) {
      if (untilEmpty) await detached(() => cron.tick());
      else this.crons.add(cron);
    }
    const deliver: Receive = (route, payload, attempt) => {
      this.sweeper.touch(options.tenant);
      return receive(runtime, route, payload, { attempt, keepInbox });
    };
    const plan = { ...options, routes, receive: deliver, untilEmpty };
    const runner = detached(() => new QueueRunner(graphile, runtime, plan));
    this.runners.add(runner);
    void runner.ended.then(() => this.runners.delete(runner));
    return { runner, crons };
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
