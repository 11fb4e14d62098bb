import type { EntityModel, Inverse } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import type { Registry } from '../../port/registry.js';
import type { Sessions } from '../../port/sessions.js';
import type { Loaded, LoadRequest, Store } from '../../port/store.js';
import type { OverlayHost } from '../../query/overlay.js';
import type { FlushScope } from '../flush/flush-host.js';
import type { Flusher } from '../flush/flusher.js';

/** What a loader needs of its unit or read scope. */
export interface LoadHost {
  readonly registry: Registry;
  readonly sessions: Sessions;
  filterOf(model: EntityModel): Predicate | undefined;
  load(store: Store, requests: readonly LoadRequest[]): Promise<(Loaded | undefined)[][]>;
  /** The object that the store's listeners are given. */
  manager(store: Store): unknown;
}

/** What the loader of a unit needs as well. */
export interface TrackingHost extends LoadHost, OverlayHost {
  readonly flusher: Pick<Flusher, 'flush' | 'contend'>;
  /** Called as an inverse side is set, under the filters that it was loaded with. */
  includedSide(entity: object, inverse: Inverse): void;
}

/** The scope that asked for a load. */
export interface LoadScope extends FlushScope {
  /** Throws unless a call from this scope may start now. */
  admit(): void;
  /** Runs a load in its turn. `models` are the only classes that it reads, if that is known. */
  reading<T>(task: () => Promise<T>, models?: readonly EntityModel[]): Promise<T>;
  /** The load that still waits for its turn, or else the one that `start` queues. */
  shareLoad<T>(start: () => T): T;
  callBack<T>(work: (inner: LoadScope) => Promise<T>): Promise<T>;
}
