import { AmbitError } from '../base/ambit-error.js';
import { processWide } from '../base/process-wide.js';
import { label } from '../model/identity.js';
import { NONE, type EntityModel, type Reference, type Row } from '../model/model.js';
import type { Held } from './cascade.js';
import type { Counterpart } from './counterpart.js';
import type { Memento } from './memento.js';
import { sideTable } from './side-table.js';
import { isUnchanged, type Snapshot } from './snapshot.js';
import type { Tracker } from './tracker.js';

/** What one unit knows about one aggregate. */
export class Tracked {
  /** Its place in the identity map. */
  slot = 0;
  identity: string | undefined = undefined;
  /** What is stored should this transaction roll back. */
  committed: Snapshot | undefined;
  /** It was loaded, or went through a commit, in this unit or an earlier one. */
  wasStored: boolean;
  removed = false;
  /** Its removal deletes the row, even if that has a delete date. */
  isPurged = false;
  /** What its removal cascaded to, and what adding it again brings back. */
  takenAlong: readonly Tracked[] = NONE;
  /** The objects that its removal cascades to, whose aggregates the unit has yet to load. */
  stillToRemove: readonly Held[] = NONE;
  /** It is removed only for leaving an inverse side, and this is where its key led then. */
  orphaned:
    { readonly reference: Reference; readonly values: Row; readonly given?: unknown } | undefined =
    undefined;
  optimistic = false;
  /** This transaction holds the root's write lock. */
  held = false;
  /** The unit's own SQL, triggers or foreign keys may have changed its rows since they were read. */
  outdated = false;
  /** The lists of links that each of its entities had when it became outdated. */
  linkLists: ReadonlyMap<object, readonly unknown[]> | undefined = undefined;
  /** It was read before the unit took a named lock, whose last holder may have changed it. */
  predatesLock = false;
  /** The unit wrote its row set-wise after a rival had. It shows the result, at its stale version. */
  overtaken = false;
  /** A flush that writes it is on its way. */
  inFlight = false;
  /** It was read after the transaction had written, so it may hold values that will roll back. */
  readUncommitted = false;
  /** It came with such values from an earlier unit, and must equal what is stored to be written. */
  mustConfirm = false;
  /** The object as it was handed in inside a savepoint, for that to roll back to. */
  handedInAs: Memento | undefined = undefined;
  /** What user code edits in its place, if a mapper stands between them. */
  counterpart: Counterpart | undefined = undefined;
  /** The object as it was handed in, for a retry to start from. */
  original:
    | {
        readonly memento: Memento;
        readonly snapshot: Snapshot | undefined;
        readonly mustConfirm: boolean;
      }
    | undefined = undefined;

  constructor(
    readonly model: EntityModel,
    readonly entity: object,
    /** What this transaction has stored, if anything. */
    public snapshot: Snapshot | undefined,
    /** The caller brought the object, and may bring it to another attempt. */
    readonly handedIn: boolean,
    /** The live unit that knows it, even if it has been detached from it. */
    public tracker: Tracker | undefined,
    /** Its place among all that its tracker has known. */
    readonly position: number,
    /** The tenant of the unit that met it. */
    readonly tenant: string | undefined,
  ) {
    this.committed = snapshot;
    this.wasStored = snapshot !== undefined || trackedObjects.get(entity)?.wasStored === true;
  }
}

/** Each aggregate's entry in the last unit that tracked it. It lives as long as the object. */
export const trackedObjects = processWide('trackedObjects', () => sideTable<Tracked>());

/** Whether no unit has loaded or committed an object, and no live unit knows it. */
export function isNew(entity: object): boolean {
  const tracked = trackedObjects.get(entity);
  return !tracked || (!tracked.tracker && !tracked.wasStored);
}

export function notTracked(model: EntityModel, entity: object): AmbitError {
  return new AmbitError(
    'NOT_TRACKED',
    `This unit does not track ${label(model, entity)}. Load it in this unit, or \`attach\` it.`,
    { aggregate: model.name },
  );
}

export function notAttachable(model: EntityModel, entity: object): AmbitError {
  const problem = Object.isFrozen(entity)
    ? 'it is frozen. Load it in a writing scope, and `detach` it before that ends'
    : 'the version that it was loaded with is not known';
  return new AmbitError(
    'NOT_TRACKED',
    `Cannot attach ${label(model, entity)}: ${problem}. For an object that no unit loaded, use ` +
      '`uow.merge`, or `get(id, { expectedVersion })` and apply the edit to the result, or `add` it if it is new.',
    { aggregate: model.name },
  );
}

export function editedBeforeAttach(model: EntityModel, entity: object): AmbitError {
  return new AmbitError(
    'INVALID_AGGREGATE',
    `A retry edited ${label(model, entity)} before it called \`attach\`, so the failed attempt's edit ` +
      'may be on the object too. Nothing was written. Call `attach` first, or edit before `run`.',
    { aggregate: model.name },
  );
}

export function trackedElsewhere(model: EntityModel, entity: object): AmbitError {
  return new AmbitError(
    'ALREADY_TRACKED',
    `Another unit, still open, has ${label(model, entity)}. Pass its id and load it in this ` +
      'unit, or `detach` it from the other before that one writes it.',
    { aggregate: model.name },
  );
}

/** Whether a flush could write it. */
export function isPending({ removed, snapshot, counterpart }: Tracked): boolean {
  counterpart?.sync();
  return removed || !snapshot || !isUnchanged(snapshot);
}
