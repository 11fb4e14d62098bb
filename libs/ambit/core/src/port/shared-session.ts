import type { EntityModel, Row } from '../model/model.js';
import type { ChangeSet, Loaded, LoadRequest, RowWrite, Session, Written } from './store.js';

/**
 * One transaction for several units. Each unit's changes are written in their turn, just as its own
 * commit would write them, deferred constraints included. Calls never overlap.
 */
export interface SharedSession extends Pick<Session, 'generateKeys' | 'end'> {
  /** Writes the changes of these units, and then loads, in one round trip. */
  load(
    units: readonly ChangeSet[],
    requests: readonly LoadRequest[],
  ): Promise<{ written: (readonly Written[])[]; loaded: (Loaded | undefined)[][] }>;
  /** Writes the changes of these units, and commits, in one round trip. */
  commit(units: readonly ChangeSet[]): Promise<(readonly Written[])[]>;
  /**
   * Takes back all that a failed call wrote, and gives the index of the unit that made it fail.
   * If no unit did, it gives `undefined`, and the session can only end.
   */
  recover(): Promise<number | undefined>;
  /** Whether these changes may alter what a load of `model` gives, beyond the rows that they name. */
  mayAffect(changes: ChangeSet, model: EntityModel): boolean;
  /** The row that a load would give after this write, if that is certain. */
  predict(write: RowWrite): Row | undefined;
}
