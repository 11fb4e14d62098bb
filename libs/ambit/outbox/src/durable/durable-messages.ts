import { types } from 'node:util';
import {
  ambientRequest,
  ambientScope,
  checkOptionNames,
  currentUnit,
  invalidOption,
  type Runtime,
  type UnitContext,
} from '@ambit/core/internal';
import { ownSql } from '@ambit/typeorm/internal';
import { AmbitError, type Class } from 'ambit-uow';
import { DeadLetters } from '../delivery/dead-letters.js';
import type { Workers } from '../delivery/workers.js';
import type { Query } from '../plugin/direct-sql.js';
import { Jobs } from '../queue/jobs.js';
import { checkDuration, digest, isKey, KEY_RULE } from '../values/text.js';
import type * as Api from '../messages/api.js';
import { serialize } from '../messages/envelope.js';
import { contextOf, SCHEDULED, type Scheduled } from './outgoing.js';
import type { Route, Routes } from '../messages/routes.js';

/** The `Outbox` of one Ambit. */
export class DurableMessages implements Api.Outbox {
  constructor(
    private readonly runtime: Runtime,
    private readonly routes: Routes,
    private readonly workers: Workers,
  ) {}

  on(events: Class | readonly Class[], handler: Route['handler'], options: Route['options']): void {
    this.checkNoWorker();
    this.routes.addEvents([events].flat(), handler, options);
  }

  handle<Command extends object>(
    command: Class<Command>,
    handler: Api.MessageHandler<Command>,
    options: Api.CommandOptions<Command>,
  ): void {
    this.checkNoWorker();
    this.routes.addCommand(command, handler as Route['handler'], options);
  }

  async schedule(command: object, options: Api.ScheduleOptions = {}): Promise<void> {
    checkScheduleOptions(options);
    const { route, type } = this.routes.ofCommand(command);
    const { key, at, delay } = options;
    return this.addToUnit(key, (unit) => {
      const envelope = serialize(type, command, contextOf(unit));
      return { handler: route.options.name, envelope, delay, at: at && new Date(at) };
    });
  }

  async cancel(key: string): Promise<void> {
    if (!isKey(key)) throw invalidOption('key', key, KEY_RULE);
    return this.addToUnit(key, () => undefined);
  }

  work(options: Api.WorkerOptions = {}): Promise<Api.Worker> {
    return this.workers.work(options);
  }

  /** For a host, which refuses a bad schedule also in a process that starts no worker. */
  checkSchedules(): Promise<void> {
    return this.workers.checkSchedules();
  }

  drain(): Promise<void> {
    return this.workers.drain(this.tenant);
  }

  backlog(): Promise<Api.Backlog> {
    return new Jobs(this.sql('read')).backlog();
  }

  deadLetters(page?: Parameters<Api.Outbox['deadLetters']>[0]): Promise<Api.DeadLetter[]> {
    return new DeadLetters(this.sql('read'), this.tenant).list(page);
  }

  replay(id: string): Promise<void> {
    return new DeadLetters(this.sql('run'), this.tenant).replay(id);
  }

  discard(id: string): Promise<void> {
    return new DeadLetters(this.sql('run'), this.tenant).discard(id);
  }

  private get tenant(): string | undefined {
    return ambientRequest(this.runtime.ambit)?.tenant;
  }

  private sql(scope: 'read' | 'run'): Query {
    return (text, values) => this.runtime.ambit[scope]((uow) => uow.sql(ownSql(text), values));
  }

  private addToUnit(
    key: string | undefined,
    job: (unit: UnitContext) => Scheduled['job'],
  ): Promise<void> {
    const { ambit } = this.runtime;
    return ambit.run(() => {
      const unit = currentUnit(ambit) as UnitContext;
      const scheduled = { key: key && digest(unit.tenant, key), job: job(unit) };
      unit.journals.of<Scheduled>(SCHEDULED).push(scheduled);
      ambientScope(ambit)?.trial?.effects.add(scheduled);
    });
  }

  private checkNoWorker(): void {
    if (!this.workers.areRunning) return;
    const message = 'A running worker would not know this handler. Register it before `work()`.';
    throw new AmbitError('INVALID_OPTION', message);
  }
}

function checkScheduleOptions(options: Api.ScheduleOptions): void {
  checkOptionNames(options, ['delay', 'at', 'key']);
  const { delay, at, key } = options;
  checkDuration('delay', delay, 0);
  if (key !== undefined && !isKey(key)) throw invalidOption('key', key, KEY_RULE);
  if (at === undefined) return;
  if (!types.isDate(at) || !(at.getTime() >= 0))
    throw invalidOption('at', at, 'a Date from 1970 on');
  if (delay !== undefined) throw invalidOption('delay', delay, 'left out when there is an `at`');
}
