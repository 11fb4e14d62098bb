import { identityOf, identityOfEntity } from '../model/identity.js';
import type { EntityModel, Property } from '../model/model.js';
import { freezeAggregate } from './freeze.js';
import { IdentityMap } from './identity-map.js';
import { Memento } from './memento.js';
import type { Snapshot } from './snapshot.js';
import { notAttachable, notTracked, Tracked, trackedElsewhere, trackedObjects } from './tracked.js';
import { strong, WriteBacks } from './write-backs.js';

export interface TrackerSettings {
  /** Whether aggregates are frozen when their unit ends. */
  readonly strict: boolean;
  readonly cascadeTargets: ReadonlySet<EntityModel>;
}

/** What a unit knows about each aggregate that it has met. */
export class Tracker {
  private members = new IdentityMap();
  // What was released is held weakly, so that `clear` frees memory in a long unit.
  private known: (Tracked | WeakRef<Tracked>)[] = [];
  private writeBacks = new WriteBacks();

  constructor(
    readonly settings: TrackerSettings,
    private readonly unit: { readonly tenant: string | undefined },
  ) {}

  /** The aggregates of one family, or of all. */
  all(model?: EntityModel): Tracked[] {
    return this.members.all(model);
  }

  find(model: EntityModel, identity: string): Tracked | undefined {
    return this.members.find(model, identity);
  }

  entryOf(entity: object): Tracked | undefined {
    const tracked = trackedObjects.get(entity);
    return tracked && this.members.has(tracked) ? tracked : undefined;
  }

  /** As `entryOf`, with an error that says why an aggregate is not tracked. */
  require(model: EntityModel, entity: object): Tracked {
    const tracked = this.entryOf(entity);
    if (tracked) return tracked;
    this.refuseForeign(model, entity);
    throw notTracked(model, entity);
  }

  /** Whether it tracks any aggregate of a family. */
  hasAny(model: EntityModel): boolean {
    return this.members.hasAny(model);
  }

  /** Takes in an aggregate under a key that it does not track yet. */
  loaded(snapshot: Snapshot, identity: string | undefined): Tracked {
    const tracked = this.newEntry(snapshot.model, snapshot.entity, snapshot, false);
    this.members.append(tracked, identity);
    return this.enter(tracked);
  }

  add(model: EntityModel, entity: object): void {
    const tracked = this.entryOf(entity);
    if (tracked) {
      if (tracked.removed) this.index(tracked, tracked.identity);
      tracked.removed = false;
      return;
    }
    this.refuseForeign(model, entity);
    this.handIn(model, entity, identityOfEntity(model, entity), undefined);
  }

  remove(model: EntityModel, entity: object): void {
    const tracked = this.require(model, entity);
    if (tracked.snapshot) tracked.removed = true;
    else this.release(tracked);
  }

  attach(model: EntityModel, entity: object): void {
    if (this.entryOf(entity)) return;
    this.refuseForeign(model, entity);
    const former = trackedObjects.get(entity);
    const snapshot = former?.snapshot;
    const versioned = snapshot?.row[model.version ?? -1] != null;
    if (!former || !snapshot || former.model !== model || Object.isFrozen(entity) || !versioned) {
      throw notAttachable(model, entity);
    }
    const tracked = this.handIn(model, entity, identityOf(model, snapshot.row), snapshot);
    if (former.tracker !== this) return;
    Object.assign(tracked, { committed: former.committed, held: former.held });
  }

  /** Stops tracking an aggregate. */
  release(tracked: Tracked): void {
    this.members.delete(tracked);
    this.known[tracked.position] = new WeakRef(tracked);
    this.writeBacks.weaken();
  }

  /** Files an aggregate under its key, which may have been given since it was added. */
  index(tracked: Tracked, identity: string | undefined): void {
    this.members.put(tracked, identity);
  }

  /** Gives a property a value from the store, which a rollback takes away again. */
  writeBack(property: Property, entity: object, value: unknown): void {
    this.writeBacks.write(property, entity, value);
  }

  /** Gives a function that rewinds the tracker, and every tracked object, to this moment. */
  mark(): () => void {
    const memento = new Memento();
    const states = this.all().map((tracked) => [tracked, { ...tracked }] as const);
    for (const [{ model, entity }] of states) memento.remember(model, entity);
    const [known, written] = [this.known.length, this.writeBacks.length];
    return () => {
      this.writeBacks.rewind(written);
      for (const evicted of this.known.splice(known)) this.settle(strong(evicted), false);
      memento.restore();
      this.members = new IdentityMap();
      for (const [tracked, state] of states) {
        this.index(Object.assign(tracked, state), state.identity);
        this.known[tracked.position] = tracked;
        trackedObjects.set(tracked.entity, tracked);
      }
    };
  }

  /** Lets go of everything, leaving each aggregate with the version that is now stored. */
  end(committed: boolean): void {
    if (!committed) this.writeBacks.rewind(0);
    for (const tracked of this.known) this.settle(strong(tracked), committed);
    this.members = new IdentityMap();
    this.known = [];
    this.writeBacks = new WriteBacks();
  }

  private settle(tracked: Tracked | undefined, committed: boolean): void {
    if (!tracked) return;
    if (this.settings.strict && this.members.has(tracked) && (committed || !tracked.handedIn)) {
      freezeAggregate(tracked.model, tracked.entity);
    }
    if (committed) tracked.committed = tracked.snapshot;
    else tracked.snapshot = tracked.committed;
    tracked.wasStored ||= committed;
    tracked.tracker = undefined;
  }

  private handIn(
    model: EntityModel,
    entity: object,
    identity: string | undefined,
    snapshot: Snapshot | undefined,
  ): Tracked {
    const tracked = this.newEntry(model, entity, snapshot, true);
    this.index(tracked, identity);
    return this.enter(tracked);
  }

  private enter(tracked: Tracked): Tracked {
    this.known.push(tracked);
    trackedObjects.set(tracked.entity, tracked);
    return tracked;
  }

  private newEntry(
    model: EntityModel,
    entity: object,
    snapshot: Snapshot | undefined,
    handedIn: boolean,
  ): Tracked {
    const { known, unit } = this;
    return new Tracked(model, entity, snapshot, handedIn, this, known.length, unit.tenant);
  }

  private refuseForeign(model: EntityModel, entity: object): void {
    const tracked = trackedObjects.get(entity);
    const other = tracked?.tracker;
    if (!tracked || !other || other === this) return;
    if (other.members.has(tracked) || tracked.snapshot !== tracked.committed) {
      throw trackedElsewhere(model, entity);
    }
  }
}
