import { invalidOption, messageOf, show, type Runtime } from '@ambit/core/internal';
import { ownSql } from '@ambit/typeorm/internal';
import { AmbitError, type Unit } from 'ambit-uow';
import type { Recurrence } from '../messages/api.js';
import { serialize } from '../messages/envelope.js';
import type { Route } from '../messages/routes.js';
import { MINUTE, Schedule } from '../messages/schedule.js';
import { directSql } from '../plugin/direct-sql.js';
import { enqueue, PREFIX, type NewJob } from '../queue/enqueue.js';
import type { Graphile } from '../queue/graphile.js';

const CATCH_UP = 24 * 60 * MINUTE;
const AFTER_FAILURE = 5_000;
/** A timer may fire a little early by the database's clock. */
const MARGIN = 20;

const CRONTABS = 'graphile_worker._private_known_crontabs';
const ms = (time: string): string => `floor(extract(epoch from ${time}) * 1000)::float8`;

// The select does not see the insert, so a new schedule has no `last`, and nothing to catch up on.
const LOOK = `
with added as (
  insert into ${CRONTABS} (identifier, known_since) values ($1, statement_timestamp())
  on conflict do nothing
)
select ${ms('statement_timestamp()')} as now,
  (select ${ms('coalesce(last_execution, known_since)')} from ${CRONTABS} where identifier = $1) as last`;

const CLAIM = `
update ${CRONTABS} set last_execution = $2
where identifier = $1 and coalesce(last_execution, known_since) < $2 returning 1`;

/** A command's route, with its schedule parsed. */
export interface Recurring {
  readonly route: Route;
  readonly repeat: Recurrence;
  readonly schedule: Schedule;
}

/** Those of the routes that recur. It refuses a schedule that is not valid. */
export function recurringOf({ parseCronItem }: Graphile, routes: readonly Route[]): Recurring[] {
  return routes.flatMap((route) => {
    const { name, repeat } = route.options;
    return repeat ? [{ route, repeat, schedule: new Schedule(parseCronItem, name, repeat) }] : [];
  });
}

/** Enqueues one recurring command when it is due. Of the workers that try, one claims each time. */
export class Cron {
  /** Up to when this worker has found nothing left to enqueue. */
  private checked = 0;
  private timer: NodeJS.Timeout | undefined;
  private ticking: Promise<void> | undefined;
  private stopped = false;

  /** @param tenant Whose database the queue is in, if each tenant has one. */
  constructor(
    private readonly runtime: Runtime,
    private readonly recurring: Recurring,
    private readonly tenant: string | undefined,
    private readonly enqueued: (count: number) => void,
  ) {}

  /** Looks now, and then at each minute. It resolves after the first look, and never rejects. */
  start(): Promise<void> {
    const next = (wait: number): void => {
      if (!this.stopped) this.timer = setTimeout(() => void this.start(), wait);
    };
    return (this.ticking = this.tick().then(next, (cause: unknown) => {
      const message = `${this.name} could not be enqueued, and the worker keeps trying: ${messageOf(cause)}`;
      if (!this.stopped) this.runtime.warn(new AmbitError('DELIVERY_FAILED', message, { cause }));
      next(AFTER_FAILURE);
    }));
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.ticking;
  }

  /** Enqueues the latest run that is due, if nobody has. Gives the ms until the next minute. */
  async tick(): Promise<number> {
    const { runtime, tenant, name } = this;
    const { schedule, repeat } = this.recurring;
    const query = directSql(runtime.registry.storeNamed(undefined), tenant);
    const [times] = await query(LOOK, [PREFIX + name]);
    const { now, last } = times as { now: number; last: number | null };
    const looked = performance.now();
    const after = Math.max(last ?? now, this.checked, now - (repeat.catchUp ?? CATCH_UP));
    const due = schedule.latest(after, now);
    if (due !== undefined) {
      const claim = (): Promise<number> =>
        runtime.ambit.run((uow) => this.claim(uow, new Date(due)), { name: `repeat ${name}` });
      this.enqueued(await runtime.ambit.request(claim, { tenant }));
    }
    this.checked = now;
    return Math.max(0, MINUTE - (now % MINUTE) - (performance.now() - looked)) + MARGIN;
  }

  private get name(): string {
    return this.recurring.route.options.name;
  }

  /** The claim and the jobs commit together. Gives how many jobs there are. */
  private async claim(uow: Unit, due: Date): Promise<number> {
    const won = await uow.sql(ownSql(CLAIM), [PREFIX + this.name, due.toISOString()]);
    if (won.length === 0) return 0;
    const jobs = (await this.tenants()).map((tenant) => this.jobOf(due, tenant));
    const { text, values } = enqueue(jobs, undefined);
    if (jobs.length > 0) await uow.sql(ownSql(text), values);
    return jobs.length;
  }

  private async tenants(): Promise<(string | undefined)[]> {
    const { tenants } = this.recurring.repeat;
    if (!tenants) return [this.tenant];
    const list: unknown = await tenants();
    if (!Array.isArray(list) || list.some((tenant) => typeof tenant !== 'string' || !tenant))
      throw invalidOption('repeat.tenants()', list, 'an array of names');
    return [...new Set<string>(list)].filter((tenant) => tenant === (this.tenant ?? tenant));
  }

  private jobOf(due: Date, tenant: string | undefined): NewJob {
    const { route, repeat } = this.recurring;
    const command = repeat.command(new Date(due));
    const type = route.types.find(({ type }) => type.prototype === command?.constructor?.prototype);
    if (!type) {
      const message = `\`repeat.command\` must give a ${route.types[0]?.name}, not ${show(command)}.`;
      throw new AmbitError('INVALID_MESSAGE', message);
    }
    const envelope = serialize(type, command, { tenant, user: repeat.user, trace: undefined });
    return { handler: this.name, envelope };
  }
}
