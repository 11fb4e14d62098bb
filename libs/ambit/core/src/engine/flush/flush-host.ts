import type { Difference } from '../../diff/difference.js';
import type { EntityModel } from '../../model/model.js';
import type { Registry } from '../../port/registry.js';
import type { Sessions } from '../../port/sessions.js';
import type { ChangeSet, RowWrite, SqlStatement, Store, WrittenByStore } from '../../port/store.js';
import type { Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';

/** What the flusher needs of its unit. */
export interface FlushHost {
  readonly tracker: Tracker;
  readonly registry: Registry;
  readonly sessions: Sessions;
  /** The object that the store's listeners are given. */
  manager(store: Store): unknown;
}

/** The scope that asked for a flush. */
export interface FlushScope {
  /** Inside a mapping's listener, whose caller holds the turn. */
  readonly inCallback: boolean;
  throwIfDoomed(): void;
  /** Has the unit track the aggregates of these keys. The caller holds the turn. */
  load(
    wanted: readonly { readonly model: EntityModel; readonly key: string[] }[],
  ): Promise<unknown>;
  /** Turns what was assigned to lazy relations into edits. The caller holds the turn. */
  takeAssigned(tracker: Tracker): Promise<void>;
  /** Runs a mapping's listeners, which may call the unit. */
  callBack<T>(work: () => Promise<T>): Promise<T>;
}

/** The moments of a flush at which others take part, in their order. */
export interface FlushHooks {
  /** Listeners have run, and these aggregates are as they will be written. */
  planned(aggregates: readonly Tracked[]): void;
  /** Whether these must be written in a round trip before the commit, to learn generated values. */
  needsWritten(writes: readonly RowWrite[]): boolean;
  writing(store: Store, difference: Difference): void;
  written(writes: readonly RowWrite[]): void;
  /** A flush that is not part of the commit has ended. */
  flushed(): Promise<void>;
  /** Gives the statements to send with the commit, whose writes these are. */
  committing(writes: ReadonlyMap<Store, readonly RowWrite[]>): Promise<readonly AddedStatement[]>;
  /** Commits in several stores, or gives `undefined` if nothing can. */
  coordinate(
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<WrittenByStore> | undefined;
}

/** A statement that leaves in the commit's own round trip. */
export interface AddedStatement {
  readonly statement: SqlStatement;
  /** Ahead of the unit's checks and writes, or after them. */
  readonly position: 'first' | 'last';
  readonly store: Store;
}
