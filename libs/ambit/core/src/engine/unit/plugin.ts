import type { Plugin } from '../../api/ambit.js';
import type { TimelineEntry } from '../../api/timeline.js';
import type { ChangeSet, RowWrite, Store } from '../../port/store.js';
import type { RaisedEvent } from '../events/unit-events.js';
import type { Context } from './context.js';
import type { Runtime } from './runtime.js';
import type { UnitContext } from './unit-context.js';

/** What a `Plugin` is on the inside. The hooks are in the order of their calls. */
export interface PluginHooks extends Plugin {
  /** Set it to be given `UnitWork.writes`, which costs memory in a large unit. */
  readonly keepsWrites?: boolean;
  /** The stores are open. A throw fails `createAmbit`. */
  start?(runtime: Runtime): unknown;
  /** Wraps the work of each attempt, step and read scope. */
  around?<T>(context: Context, work: () => T): T;
  observe?(entry: TimelineEntry): void;
  /** These are about to be sent, in a flush or with the commit. */
  writing?(unit: UnitContext, writes: readonly RowWrite[]): void;
  /** Whether these must be written in a round trip before `committing`, to learn generated keys. */
  needsWritten?(unit: UnitContext, writes: readonly RowWrite[]): boolean;
  /** The last moment to call `unit.addStatement`. It cannot use the unit otherwise. */
  committing?(unit: UnitContext, work: UnitWork): unknown;
  /** Commits a unit that wrote to several stores. */
  coordinate?(unit: UnitContext, writers: ReadonlyMap<Store, ChangeSet | undefined>): Promise<void>;
  /** The unit has committed, or may have. Its hooks and event handlers wait for this. */
  committed?(unit: UnitContext): unknown;
  /** Commits were taken back, as by a test's sandbox: drop whatever was learnt from them. */
  forget?(): void;
  /** `close` was called, and new scopes are refused: stop taking work, and finish by the deadline. */
  stop?(deadline: AbortSignal): unknown;
  /** Every scope has ended, and the stores are still open. */
  close?(): unknown;
}

/** All that a unit did, less what its savepoints took back. */
export interface UnitWork {
  /** In order, those of earlier flushes too. One row can be there several times. */
  readonly writes: readonly RowWrite[];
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
