import type { Plugin } from '../../api/ambit.js';
import type { TimelineEntry } from '../../api/timeline.js';
import type { EntityModel } from '../../model/model.js';
import type { SetLog } from '../../port/set-write.js';
import type { ChangeSet, RowWrite, Store, WrittenByStore } from '../../port/store.js';
import type { RaisedEvent } from '../events/unit-events.js';
import type { Context } from './context.js';
import type { Runtime } from './runtime.js';
import type { UnitContext } from './unit-context.js';

/** What a `Plugin` is on the inside. The hooks are in the order of their calls. */
export interface PluginHooks extends Plugin {
  /** The stores are open. A throw fails `createAmbit`. */
  start?(runtime: Runtime): unknown;
  /** Wraps the work of each attempt, step and read scope. */
  around?<T>(context: Context, work: () => T): T;
  observe?(entry: TimelineEntry): void;
  /** These are about to be sent, in a flush or with the commit. */
  writing?(unit: UnitContext, writes: readonly RowWrite[]): void;
  /** These were sent ahead of the commit. To keep one is to keep its aggregate in memory. */
  afterWrite?(unit: UnitContext, writes: readonly RowWrite[]): void;
  /** The families of which it keeps copies, and for which it wants `changed` called. */
  copies?(): readonly EntityModel[];
  /** A statement has changed rows of this family that no write names. */
  changed?(unit: UnitContext, model: EntityModel): void;
  /** A flush has ended. A large unit hands over its events here, a batch at a time. */
  flushed?(unit: UnitContext, events: readonly RaisedEvent[]): unknown;
  /** Roots of this class are about to be written set-wise. One plugin may log the rows. */
  writingSet?(
    unit: UnitContext,
    model: EntityModel,
    removes: boolean,
  ): Promise<SetLog | undefined> | undefined;
  /** Whether these must be written in a round trip before `committing`, to learn generated keys. */
  needsWritten?(unit: UnitContext, writes: readonly RowWrite[]): boolean;
  /** The last moment to call `unit.addStatement`. It holds the unit's turn, as `flushed` does. */
  committing?(unit: UnitContext, work: UnitWork): unknown;
  /** Commits a unit that wrote to several stores. */
  coordinate?(
    unit: UnitContext,
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<WrittenByStore>;
  /** The unit has committed, or may have. Its hooks and event handlers wait for this. */
  committed?(unit: UnitContext): unknown;
  /** Whether the unit has so far written anything of which this plugin keeps a copy. */
  outdatedBy?(unit: UnitContext): boolean;
  /** Drop every cached row: a sandbox has rolled back, or a commit's notification may be late. */
  forget?(): void;
  /** `close` was called, and new scopes are refused: stop taking work, and finish by the deadline. */
  stop?(deadline: AbortSignal): unknown;
  /** Every scope has ended, and the stores are still open. */
  close?(): unknown;
}

/** What is left for the commit, after all that `afterWrite` and `flushed` were given. */
export interface UnitWork {
  /** Only the stores that have any. */
  readonly writes: ReadonlyMap<Store, readonly RowWrite[]>;
  readonly events: readonly RaisedEvent[];
}

/** Carries a trace across a queue. The OpenTelemetry plugin provides it. */
export interface Tracing {
  /** The current trace, as headers. */
  inject(): Record<string, string>;
  /** Runs a message's handling in a span, and measures it. */
  span<T>(message: TracedMessage, work: () => Promise<T>): Promise<T>;
}

export interface TracedMessage {
  readonly kind: 'command' | 'query' | 'message';
  readonly name: string;
  /** What `inject` gave where the message was caused. */
  readonly parent?: Record<string, string> | undefined;
}
