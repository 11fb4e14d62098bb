import type { Difference, Pending } from '../diff/difference.js';
import { stubOf } from '../load/hydrate.js';
import { identityOf } from '../store/identity.js';
import { at } from '../store/model.js';
import { capture } from '../track/snapshot.js';
import type { Tracker } from '../track/tracker.js';

/** Brings objects and snapshots up to date with a difference that has been written. */
export function settle(difference: Difference, tracker: Tracker): void {
  for (const [tracked, snapshot] of difference.next) {
    tracked.snapshot = snapshot;
    tracked.held ||= difference.written.has(tracked);
    if (!snapshot) tracker.release(tracked);
  }
  for (const [tracked, snapshot] of difference.next) {
    if (snapshot && tracker.standingOf(tracked.entity) === tracked) {
      tracker.index(tracked, identityOf(tracked.model, snapshot.row));
    }
  }
  for (const pending of difference.pending) {
    const { returned, draft } = pending;
    if (returned.length + draft.derived.length + draft.outdated.length > 0)
      settleEntity(pending, tracker);
  }
  for (const { kind, model, entity, after, returned } of difference.writes) {
    if (kind !== 'soft-delete') continue;
    for (const index of returned) {
      const field = at(model.fields, index);
      tracker.writeBack(field, entity, field.decode(after[index] ?? null));
    }
  }
}

function settleEntity({ draft, owner, returned }: Pending, tracker: Tracker): void {
  const { model, entity } = draft.node;
  const take = (index: number): void => {
    const field = at(model.fields, index);
    const stored = draft.row[index];
    if (field.virtual || stored === undefined) return;
    tracker.writeBack(field, entity, field.decode(stored));
    draft.cells[index] = capture(field, entity);
  };
  returned.forEach(take);
  draft.derived.forEach(take);
  for (const index of draft.outdated) {
    const reference = at(model.references, index);
    tracker.writeBack(
      reference,
      entity,
      reference.role === 'owner' ? owner : stubOf(reference, draft.row),
    );
    draft.references[index] = reference.read(entity);
  }
}
