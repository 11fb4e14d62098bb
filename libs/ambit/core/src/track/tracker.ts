import { AmbitError } from '../errors/ambit-error.js';
import { processWide } from '../process-wide.js';
import { identityOf, identityOfEntity, label } from '../store/identity.js';
import type { EntityModel, Property } from '../store/model.js';
import { freezeAggregate } from './freeze.js';
import { Memento } from './memento.js';
import type { Snapshot } from './snapshot.js';

/** One aggregate's standing in a unit. */
export interface Tracked {
  readonly model: EntityModel;
  readonly entity: object;
  /** The caller brought the object, and may bring it to another attempt. */
  readonly handedIn: boolean;
  /** The live unit that knows it, even if it has been detached from it. */
  tracker: Tracker | undefined;
  identity: string | undefined;
  /** What this transaction has stored, if anything. */
  snapshot: Snapshot | undefined;
  /** What is stored should this transaction roll back. */
  durable: Snapshot | undefined;
  removed: boolean;
  optimistic: boolean;
  /** This transaction holds the root's write lock. */
  held: boolean;
}

const standings = processWide('standings', () => new WeakMap<object, Tracked>());

/** A unit's identity map, and what it knows about each aggregate in it. */
export class Tracker {
  private families = new Map<EntityModel, Family>();
  private known: Tracked[] = [];
  private undo: (() => void)[] = [];

  constructor(private readonly strict: boolean) {}

  /** The aggregates of one family, or of all. */
  all(model?: EntityModel): Tracked[] {
    if (model) return [...this.familyOf(model).members];
    return [...this.families.values()].flatMap((family) => [...family.members]);
  }

  find(model: EntityModel, identity: string): Tracked | undefined {
    return this.families.get(model.family)?.byIdentity.get(identity);
  }

  standingOf(entity: object): Tracked | undefined {
    const tracked = standings.get(entity);
    return tracked && this.has(tracked) ? tracked : undefined;
  }

  /** As `standingOf`, with an error that says why an aggregate is not tracked. */
  require(model: EntityModel, entity: object): Tracked {
    const tracked = this.standingOf(entity);
    if (tracked) return tracked;
    this.refuseForeign(model, entity);
    throw new AmbitError(
      'NOT_TRACKED',
      `This unit does not track ${label(model, entity)}. Load it in this unit, or \`attach\` it.`,
      { aggregate: model.name },
    );
  }

  loaded(snapshot: Snapshot): Tracked {
    const { model, entity, row } = snapshot;
    return this.enter(model, entity, identityOf(model, row), snapshot, false);
  }

  add(model: EntityModel, entity: object): void {
    const tracked = this.standingOf(entity);
    if (tracked) {
      if (tracked.removed) this.index(tracked, tracked.identity);
      tracked.removed = false;
      return;
    }
    this.refuseForeign(model, entity);
    this.enter(model, entity, identityOfEntity(model, entity), undefined, true);
  }

  remove(model: EntityModel, entity: object): void {
    const tracked = this.require(model, entity);
    if (tracked.snapshot) tracked.removed = true;
    else this.release(tracked);
  }

  attach(model: EntityModel, entity: object): void {
    if (this.standingOf(entity)) return;
    this.refuseForeign(model, entity);
    const former = standings.get(entity);
    const snapshot = former?.snapshot;
    const versioned = snapshot?.row[model.version ?? -1] != null;
    if (!former || !snapshot || former.model !== model || Object.isFrozen(entity) || !versioned) {
      const frozen = Object.isFrozen(entity)
        ? ' It is frozen: `detach` it before its unit ends.'
        : '';
      throw new AmbitError(
        'NOT_TRACKED',
        `Cannot attach ${label(model, entity)}: the version that it was loaded with is not known, ` +
          `or it cannot be edited.${frozen} For an object that no unit loaded, use ` +
          '`get(id, { expectedVersion })` and apply the edit to the result, or `add` it if it is new.',
        { aggregate: model.name },
      );
    }
    const tracked = this.enter(model, entity, identityOf(model, snapshot.row), snapshot, true);
    if (former.tracker === this)
      Object.assign(tracked, { durable: former.durable, held: former.held });
  }

  /** Stops tracking an aggregate. */
  release(tracked: Tracked): void {
    const family = this.familyOf(tracked.model);
    family.members.delete(tracked);
    this.unindex(tracked);
  }

  /** Files an aggregate under its key, which may have been given since it was added. */
  index(tracked: Tracked, identity: string | undefined): void {
    const { byIdentity } = this.familyOf(tracked.model);
    const rival = identity === undefined ? undefined : byIdentity.get(identity);
    if (rival && rival !== tracked && !rival.removed) {
      throw new AmbitError(
        'ALREADY_TRACKED',
        `This unit already tracks another object for ${label(tracked.model, tracked.entity)}. ` +
          'Edit that one, or `detach` it first.',
        { aggregate: tracked.model.name },
      );
    }
    this.unindex(tracked);
    tracked.identity = identity;
    if (identity !== undefined) byIdentity.set(identity, tracked);
  }

  /** Gives a property a value from the store, which a rollback takes away again. */
  writeBack(property: Property, entity: object, value: unknown): void {
    const before = property.read(entity);
    if (Object.is(before, value)) return;
    property.write(entity, value);
    this.undo.push(() => property.write(entity, before));
  }

  /** Gives a function that rewinds the tracker, and every tracked object, to this moment. */
  mark(): () => void {
    const memento = new Memento();
    const members = this.all();
    for (const { model, entity } of members) memento.remember(model, entity);
    const states = this.known.map((tracked) => [tracked, { ...tracked }] as const);
    const undone = this.undo.length;
    return () => {
      this.rewindWriteBacks(undone);
      const evicted = this.known.splice(states.length);
      for (const tracked of evicted) this.settle(tracked, false);
      memento.restore();
      this.families = new Map();
      for (const [tracked, state] of states) Object.assign(tracked, state);
      for (const tracked of members) {
        const family = this.familyOf(tracked.model);
        family.members.add(tracked);
        if (tracked.identity !== undefined) family.byIdentity.set(tracked.identity, tracked);
        standings.set(tracked.entity, tracked);
      }
    };
  }

  /** Lets go of everything, leaving each aggregate with the version that is now stored. */
  end(committed: boolean): void {
    if (!committed) this.rewindWriteBacks(0);
    for (const tracked of this.known) this.settle(tracked, committed);
    this.families = new Map();
    this.known = [];
    this.undo = [];
  }

  private settle(tracked: Tracked, committed: boolean): void {
    if (this.strict && this.has(tracked) && (committed || !tracked.handedIn)) {
      freezeAggregate(tracked.model, tracked.entity);
    }
    if (committed) tracked.durable = tracked.snapshot;
    else tracked.snapshot = tracked.durable;
    tracked.tracker = undefined;
  }

  private rewindWriteBacks(length: number): void {
    for (const undo of this.undo.splice(length).reverse()) undo();
  }

  private enter(
    model: EntityModel,
    entity: object,
    identity: string | undefined,
    snapshot: Snapshot | undefined,
    handedIn: boolean,
  ): Tracked {
    const tracked: Tracked = {
      model,
      entity,
      handedIn,
      tracker: this,
      identity: undefined,
      snapshot,
      durable: snapshot,
      removed: false,
      optimistic: false,
      held: false,
    };
    this.index(tracked, identity);
    this.familyOf(model).members.add(tracked);
    this.known.push(tracked);
    standings.set(entity, tracked);
    return tracked;
  }

  private unindex(tracked: Tracked): void {
    const { byIdentity } = this.familyOf(tracked.model);
    if (tracked.identity !== undefined && byIdentity.get(tracked.identity) === tracked) {
      byIdentity.delete(tracked.identity);
    }
  }

  private has(tracked: Tracked): boolean {
    return this.families.get(tracked.model.family)?.members.has(tracked) ?? false;
  }

  private refuseForeign(model: EntityModel, entity: object): void {
    const tracked = standings.get(entity);
    const other = tracked?.tracker;
    if (!tracked || !other || other === this) return;
    if (!other.has(tracked) && tracked.snapshot === tracked.durable) return;
    throw new AmbitError(
      'ALREADY_TRACKED',
      `Another unit, still open, has ${label(model, entity)}. Pass its id and load it in this ` +
        'unit, or `detach` it from the other before that one writes it.',
      { aggregate: model.name },
    );
  }

  private familyOf(model: EntityModel): Family {
    let family = this.families.get(model.family);
    if (!family) this.families.set(model.family, (family = new Family()));
    return family;
  }
}

class Family {
  readonly members = new Set<Tracked>();
  readonly byIdentity = new Map<string, Tracked>();
}
