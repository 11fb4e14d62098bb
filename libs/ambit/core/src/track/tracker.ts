import { identityOf, identityOfEntity } from '../model/identity.js';
import { NONE, type EntityModel, type Property } from '../model/model.js';
import { counterparts } from './counterpart.js';
import { eachEntity } from './entity-graph.js';
import { freezeAggregate } from './freeze.js';
import { IdentityMap } from './identity-map.js';
import { loadedSides, type Members } from './inverse-sides.js';
import { keepLinksHidden } from './keep-links-hidden.js';
import { Memento } from './memento.js';
import type { Originals } from './originals.js';
import { ReleasedChecks } from './released-checks.js';
import { eachSnapshot, type Snapshot } from './snapshot.js';
import {
  isPending,
  notAttachable,
  notTracked,
  Tracked,
  trackedElsewhere,
  trackedObjects,
} from './tracked.js';
import { strong, WriteBacks } from './write-backs.js';

export interface TrackerSettings {
  /** Whether aggregates are frozen when their unit ends. */
  readonly strict: boolean;
  /** The classes that have lazy relations, or inverse sides that an assignment replaces. */
  readonly lazyModels: readonly EntityModel[];
  readonly cascadeTargets: ReadonlySet<EntityModel>;
  /** Whether any relation cascades a removal, or any mapping has TypeORM's conventions. */
  readonly resolvesKeys: boolean;
}

const NO_MODELS = new Set<EntityModel>();

/** What a unit knows about each aggregate that it has met. */
export class Tracker {
  readonly releasedChecks = new ReleasedChecks();
  /** Whether the transaction may have written, so that what it reads may never be committed. */
  hasWritten = false;
  /** The families in which an entity may have a loaded inverse side. */
  inverseHolders: ReadonlySet<EntityModel> = NO_MODELS;
  /** Whether any aggregate may have `linkLists`. */
  hasLinkLists = false;
  /** Whether it has removed an entity for leaving an inverse side. */
  hasOrphans = false;
  /** The loaded inverse sides of each entity, as they were before the unit first applied an edit of one. */
  private uneditedSides: WeakMap<object, ReadonlyMap<string, Members> | undefined> | undefined;
  private scanned = 0;
  private attachedUnconfirmed: Tracked[] = [];
  private members = new IdentityMap();
  // What was released is held weakly, so that `clear` frees memory in a long unit.
  private known: (Tracked | WeakRef<Tracked>)[] = [];
  private writeBacks = new WriteBacks();

  constructor(
    readonly settings: TrackerSettings,
    private readonly unit: { readonly tenant: string | undefined; readonly inSavepoint: boolean },
    /** Absent unless the operation has `retry`. */
    private readonly originals: Originals | undefined,
  ) {}

  /** How many aggregates it has met, and how many times it has looked through one for edits. */
  get effort(): { readonly aggregates: number; readonly scans: number } {
    return { aggregates: this.known.length, scans: this.scanned };
  }

  /** As `all`, for a caller that will look through each of them. */
  scan(model?: EntityModel): Tracked[] {
    const aggregates = this.all(model);
    this.scanned += aggregates.length;
    for (const { counterpart } of aggregates) counterpart?.sync();
    return aggregates;
  }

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

  /** The attached aggregates that would be written or checked, and whose snapshots may never have been stored. */
  unconfirmed(): Tracked[] {
    return this.attachedUnconfirmed.filter(
      (tracked) =>
        tracked.mustConfirm &&
        this.members.has(tracked) &&
        (tracked.optimistic || isPending(tracked)),
    );
  }

  /** The families of which it tracks any aggregate. */
  families(): EntityModel[] {
    return this.members.trackedFamilies();
  }

  /** Whether it tracks any aggregate of a family. */
  hasAny(model: EntityModel): boolean {
    return this.members.hasAny(model);
  }

  /** Takes in an aggregate under a key that it does not track yet. */
  loaded(snapshot: Snapshot, identity: string | undefined): Tracked {
    const tracked = this.newEntry(snapshot.model, snapshot.entity, snapshot, false);
    tracked.readUncommitted = this.hasWritten;
    this.members.append(tracked, identity);
    return this.enter(tracked);
  }

  /** Takes a snapshot from a later read of an aggregate. */
  reloaded(tracked: Tracked, snapshot: Snapshot): void {
    // The object now has these values, so a rollback cannot go back to an older snapshot.
    if (tracked.committed) tracked.committed = snapshot;
    tracked.snapshot = snapshot;
    tracked.readUncommitted = this.hasWritten;
    tracked.counterpart?.sync();
  }

  add(model: EntityModel, entity: object): void {
    const tracked = this.entryOf(entity) ?? this.takeBackInFlight(entity);
    if (tracked) {
      if (tracked.removed) this.index(tracked, tracked.identity);
      const { takenAlong } = tracked;
      Object.assign(tracked, {
        removed: false,
        isPurged: false,
        takenAlong: NONE,
        stillToRemove: NONE,
        orphaned: undefined,
      });
      for (const other of takenAlong) this.add(other.model, other.entity);
      return;
    }
    this.refuseForeign(model, entity);
    const added = this.handIn(model, entity, identityOfEntity(model, entity), undefined);
    this.originals?.remember(added);
  }

  remove(model: EntityModel, entity: object): void {
    const tracked = this.require(model, entity);
    tracked.orphaned = undefined;
    // Only its entry knows what its removal cascades to, even if it was never stored.
    const cascades = tracked.takenAlong.length + tracked.stillToRemove.length > 0;
    if (tracked.snapshot || tracked.inFlight || cascades) tracked.removed = true;
    else this.release(tracked);
  }

  attach(model: EntityModel, entity: object): void {
    if (this.entryOf(entity) ?? this.takeBackInFlight(entity)) return;
    this.refuseForeign(model, entity);
    const former = trackedObjects.get(entity);
    const snapshot = former?.snapshot;
    const versioned = snapshot?.row[model.version ?? -1] != null;
    if (!former || !snapshot || former.model !== model || Object.isFrozen(entity) || !versioned) {
      throw notAttachable(model, entity);
    }
    this.originals?.refuseRepeatedEdit(model, entity);
    const tracked = this.handIn(model, entity, identityOf(model, snapshot.row), snapshot);
    tracked.readUncommitted = former.readUncommitted;
    if (former.tracker === this) {
      const { committed, held, mustConfirm } = former;
      // What the unit's SQL did meanwhile was not watched.
      Object.assign(tracked, { committed, held, mustConfirm, outdated: this.hasWritten });
    } else {
      tracked.mustConfirm = former.readUncommitted;
      this.originals?.remember(tracked);
    }
    if (tracked.mustConfirm) this.attachedUnconfirmed.push(tracked);
  }

  noteInverse({ family }: EntityModel): void {
    if (!this.inverseHolders.has(family))
      this.inverseHolders = new Set(this.inverseHolders).add(family);
  }

  /** Call it before an edit of an inverse side is applied, so that a rollback makes it an edit again. */
  noteEditedSide(entity: object): void {
    const sides = (this.uneditedSides ??= new WeakMap());
    if (!sides.has(entity)) sides.set(entity, loadedSides.get(entity));
  }

  /** Stops tracking an aggregate. */
  release(tracked: Tracked): void {
    this.members.delete(tracked);
    this.releasedChecks.keep(tracked);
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
    const rewindChecks = this.releasedChecks.mark();
    const states = this.scan().map((tracked) => [tracked, { ...tracked }] as const);
    for (const [{ model, entity, snapshot }] of states)
      memento.remember(model, entity).rememberSnapshot(snapshot);
    const [known, written] = [this.known.length, this.writeBacks.length];
    return () => {
      rewindChecks();
      const evicted = this.known.splice(known).map(strong);
      // An object that was handed in twice ends as it was the first time.
      for (const tracked of evicted.toReversed()) tracked?.handedInAs?.restore();
      this.writeBacks.rewind(written);
      for (const tracked of evicted) this.letGo(tracked, false);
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
    if (!committed) {
      for (const tracked of this.known) this.rewindRelations(strong(tracked));
      this.writeBacks.rewind(0);
    }
    for (const tracked of this.known) this.letGo(strong(tracked), committed);
    this.members = new IdentityMap();
    this.known = [];
    this.attachedUnconfirmed = [];
    this.writeBacks = new WriteBacks();
  }

  private rewindRelations(tracked: Tracked | undefined): void {
    if (!tracked) return;
    keepLinksHidden(tracked);
    const { uneditedSides } = this;
    if (!uneditedSides || !tracked.committed) return;
    eachSnapshot(tracked.committed, ({ entity }) => {
      const sides = uneditedSides.get(entity);
      if (sides) loadedSides.set(entity, new Map([...(loadedSides.get(entity) ?? []), ...sides]));
    });
  }

  private letGo(tracked: Tracked | undefined, committed: boolean): void {
    if (!tracked) return;
    if (tracked.handedIn) tracked.counterpart?.pull();
    if (this.settings.strict && this.members.has(tracked) && (committed || !tracked.handedIn)) {
      freezeAggregate(tracked.model, tracked.entity);
      tracked.counterpart?.freeze();
    }
    if (committed) {
      tracked.committed = tracked.snapshot;
      tracked.readUncommitted = tracked.mustConfirm;
      tracked.original = undefined;
    } else {
      tracked.snapshot = tracked.committed;
      this.originals?.rolledBack(tracked);
    }
    tracked.wasStored ||= committed;
    tracked.handedInAs = undefined;
    tracked.tracker = undefined;
  }

  private handIn(
    model: EntityModel,
    entity: object,
    identity: string | undefined,
    snapshot: Snapshot | undefined,
  ): Tracked {
    const tracked = this.newEntry(model, entity, snapshot, true);
    tracked.counterpart = counterparts.get(entity);
    this.index(tracked, identity);
    // Reading a lazy relation takes it over from TypeORM.
    for (const property of model.lazy) property.read(entity);
    if (tracked.wasStored)
      eachEntity(model, entity, (own, each) => loadedSides.get(each) && this.noteInverse(own));
    if (this.unit.inSavepoint)
      tracked.handedInAs = new Memento().remember(model, entity).rememberSnapshot(snapshot);
    return this.enter(tracked);
  }

  private enter(tracked: Tracked): Tracked {
    this.known.push(tracked);
    trackedObjects.set(tracked.entity, tracked);
    this.releasedChecks.handBack(tracked);
    return tracked;
  }

  /** The flush will settle the entry that the object had when it left, so it needs that one again. */
  private takeBackInFlight(entity: object): Tracked | undefined {
    const tracked = trackedObjects.get(entity);
    if (tracked?.tracker !== this || !tracked.inFlight) return undefined;
    this.index(tracked, tracked.identity);
    tracked.removed = false;
    this.releasedChecks.handBack(tracked);
    return (this.known[tracked.position] = tracked);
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
