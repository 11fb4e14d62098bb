import type { Session, SessionOptions, Store } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';

/** One scope's session with a store. */
export interface Visit {
  readonly session: Session;
  readonly options: SessionOptions;
  /** Those that were sent, in their order. */
  readonly trips: Trip[];
}

/** A call of the store's port. */
export interface Call {
  readonly store: Store;
  /** Absent for a statement outside every scope. */
  readonly visit: Visit | undefined;
  readonly method: string;
  readonly args: readonly unknown[];
}

/** A call by an actor. */
export interface Trip extends Call {
  readonly actor: number;
  /** The name of its scope, such as a command's. */
  readonly scope: string | undefined;
  /** Absent until the store has answered. */
  answer?: PromiseSettledResult<unknown>;
}

/** What the explorer must ask of a store, past its port. */
export interface Probe {
  /** Whether a trip can be under way without waiting for a lock. */
  readonly isRemote: boolean;
  /** Whether each of these trips waits for a lock that only another step can free. */
  allWait(trips: readonly Trip[]): Promise<boolean>;
  /** The tables whose use may reach others, as through a trigger or a view. */
  opaqueTables(): Promise<ReadonlySet<string>>;
  /** The committed rows of the mapped tables, in the order of `storedTablesOf`. */
  rows(tenants: ReadonlySet<string | undefined>): Promise<(string | null | undefined)[][][]>;
  close(): Promise<void>;
}

/** Whether this is the call with which a transaction takes its snapshot, or a retry its locks. */
export function opensWithEffect({ visit }: Call, trip?: Trip): boolean {
  if (!visit || visit.trips[0] !== trip) return false;
  return visit.options.isolation !== 'read-committed' || visit.options.lockFirst.length > 0;
}

export function failureOf({ answer }: Trip): AmbitError | undefined {
  if (answer?.status !== 'rejected') return undefined;
  return answer.reason instanceof AmbitError ? answer.reason : undefined;
}

export function cannotExplore(message: string, cause?: unknown): AmbitError {
  return new AmbitError('EXPLORE_FAILED', message, { cause });
}
