import { channel } from 'node:diagnostics_channel';
import type { Propagation } from '../../api/options.js';
import type {
  TimelineChange,
  TimelineDetail,
  TimelineEntry,
  TimelineUnit,
} from '../../api/timeline.js';
import type { Unit } from '../../api/unit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { processWide } from '../../base/process-wide.js';
import { messageOf, type Warn } from '../../base/report.js';
import { describeWrite } from '../../diff/describe.js';
import { label } from '../../model/identity.js';
import type { Registry } from '../../port/registry.js';
import type { Loaded, LoadRequest, RowWrite, SessionObserver, Store } from '../../port/store.js';

type Outcome = Extract<TimelineDetail, { type: 'end' }>['outcome'];

const feed = channel('ambit:timeline');
const ids = processWide('timeline-ids', () => ({ last: 0 }));

/** Who hears the timelines of one Ambit. */
export interface Audience {
  readonly plugins: readonly { readonly name: string; observe?(entry: TimelineEntry): void }[];
  readonly registry: Registry;
  readonly warn: Warn;
}

/** Whether anybody would hear a timeline. A unit that nobody hears has none. */
export function isObserved({ plugins }: Audience): boolean {
  return feed.hasSubscribers || plugins.some((plugin) => plugin.observe);
}

/** Tells the diagnostics channel, and the plugins, what one unit or read scope does. */
export class Timeline {
  readonly unit: TimelineUnit;
  private readonly began = performance.now();

  constructor(
    private readonly audience: Audience,
    private readonly caller: Pick<Unit, 'tenant' | 'user'>,
    facts: Omit<TimelineUnit, 'id' | 'operation'> & { operation: number | undefined },
  ) {
    const id = ++ids.last;
    this.unit = { id, ...facts, operation: facts.operation ?? id };
    this.add({ type: 'begin' });
  }

  add(detail: TimelineDetail): void {
    const { plugins, warn } = this.audience;
    const entry = { ...detail, unit: this.unit, at: performance.now() };
    feed.publish(entry);
    for (const plugin of plugins) {
      try {
        plugin.observe?.(entry);
      } catch (cause) {
        warn(
          new AmbitError('HOOK_FAILED', `${plugin.name} failed: ${messageOf(cause)}`, { cause }),
        );
      }
    }
  }

  /** Runs a scope that joins the unit. Its entry comes when it ends. */
  async scope<T>(
    name: string | undefined,
    propagation: Propagation | 'read',
    work: () => Promise<T>,
  ): Promise<T> {
    const began = performance.now();
    let failed = true;
    try {
      const result = await work();
      failed = false;
      return result;
    } finally {
      this.add({ type: 'scope', name, propagation, failed, ms: performance.now() - began });
    }
  }

  load(store: Store, request: LoadRequest, results: (Loaded | undefined)[], ms: number): void {
    const { model, keys, lock } = request;
    this.add({
      type: 'load',
      database: this.audience.registry.nameOf(store),
      aggregate: model.name,
      asked: keys.length,
      found: results.filter(Boolean).length,
      lock,
      ms,
      values: () => keys,
    });
  }

  changes(store: Store, writes: readonly RowWrite[]): void {
    const { registry } = this.audience;
    const describe = (write: RowWrite): TimelineChange => ({
      ...describeWrite(write),
      label: label(registry.modelOf(write.aggregate), write.aggregate),
    });
    this.add({
      type: 'changes',
      database: registry.nameOf(store),
      rows: writes.length,
      values: (limit) => writes.slice(0, limit).map(describe),
    });
  }

  warning(warning: AmbitError): void {
    this.add({ type: 'warning', code: warning.code, values: () => warning });
  }

  end(outcome: Outcome, error?: unknown): void {
    const { tenant, user } = this.caller;
    this.add({
      type: 'end',
      outcome,
      ms: performance.now() - this.began,
      failure: codeOf(error),
      values: () => ({ tenant, user: user?.id, error }),
    });
  }

  observerOf(store: Store): SessionObserver {
    const database = this.audience.registry.nameOf(store);
    return {
      poolWait: (ms) => this.add({ type: 'pool-wait', database, ms }),
      roundTrip: ({ statements, ms, error, failed, server }) =>
        this.add({
          type: 'round-trip',
          database,
          server,
          statements: statements.map(({ text }) => text),
          ms,
          failure: codeOf(error),
          failedAt: failed?.at,
          code: failed?.code,
          values: () => statements.map(({ values }) => values ?? []),
        }),
    };
  }
}

/** Names an error without its message, which may quote users' data. */
export function codeOf(error: unknown): string | undefined {
  if (error == null) return undefined;
  const { code, constructor } = error as { code?: unknown; constructor?: { name: string } };
  return typeof code === 'string' ? code : (constructor?.name ?? 'Error');
}
