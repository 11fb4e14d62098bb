import type { EntityModel } from '../model/model.js';
import { Memento } from './memento.js';
import { editedBeforeAttach, trackedObjects, type Tracked } from './tracked.js';

/** Lets each attempt of one operation start from the objects as its caller handed them in. */
export class Originals {
  private restored: WeakMap<object, Memento> | undefined;
  private failed: Tracked[] = [];

  /** An object was added or attached. */
  remember(tracked: Tracked): void {
    const { model, entity, committed: snapshot, mustConfirm } = tracked;
    const memento = new Memento().remember(model, entity).rememberSnapshot(snapshot);
    tracked.original = { memento, snapshot, mustConfirm };
  }

  /** The unit, or the savepoint in which it was handed in, has rolled back. */
  rolledBack(tracked: Tracked): void {
    if (tracked.original) this.failed.push(tracked);
  }

  /** Call it between two attempts. */
  restore(): void {
    // An object that was handed in twice ends as it was the first time.
    for (const tracked of this.failed.splice(0).reverse()) {
      const { entity, original } = tracked;
      if (!original) continue;
      original.memento.restore();
      tracked.snapshot = tracked.committed = original.snapshot;
      tracked.readUncommitted = original.mustConfirm;
      trackedObjects.set(entity, tracked);
      (this.restored ??= new WeakMap()).set(entity, original.memento);
    }
  }

  /** An edit that `work` makes before `attach` is out of reach, and the retry would make it again. */
  refuseRepeatedEdit(model: EntityModel, entity: object): void {
    const memento = this.restored?.get(entity);
    this.restored?.delete(entity);
    if (memento && !memento.isIntact) throw editedBeforeAttach(model, entity);
  }
}
