import type { Difference } from '../../diff/difference.js';
import type { Draft } from '../../diff/draft.js';
import { identityOf } from '../../model/identity.js';
import { at } from '../../model/model.js';
import { capture } from '../../track/cells.js';
import { stubOf } from '../../track/hydrate.js';
import type { Tracker } from '../../track/tracker.js';

/** Brings objects and snapshots up to date with a difference that has been written. */
export function settle(difference: Difference, tracker: Tracker): void {
  difference.next.forEach((snapshot, tracked) => {
    tracked.snapshot = snapshot;
    if (!snapshot) tracker.release(tracked);
  });
  for (const draft of difference.drafts) {
    if (draft.returned.length + draft.derived.length + draft.outdated.length > 0)
      settleEntity(draft, tracker);
  }
  for (const { kind, model, entity, after, returned } of difference.writes) {
    if (kind !== 'soft-delete') continue;
    for (const index of returned) {
      const field = at(model.fields, index);
      tracker.writeBack(field, entity, field.decode(after[index] ?? null));
    }
  }
}

/** After `settle`, for a unit that goes on: notes the locks and keys that the writes have brought. */
export function noteWritten({ next, written }: Difference, tracker: Tracker): void {
  for (const [tracked, snapshot] of next) {
    tracked.held ||= written.has(tracked);
    if (snapshot && tracker.entryOf(tracked.entity) === tracked)
      tracker.index(tracked, identityOf(tracked.model, snapshot.row));
  }
}

function settleEntity(draft: Draft, tracker: Tracker): void {
  const { model, entity } = draft.node;
  const take = (index: number): void => {
    const field = at(model.fields, index);
    const stored = draft.row[index];
    if (field.virtual || stored === undefined) return;
    tracker.writeBack(field, entity, field.decode(stored));
    draft.cells[index] = capture(field, entity);
  };
  draft.returned.forEach(take);
  draft.derived.forEach(take);
  for (const index of draft.outdated) {
    const reference = at(model.references, index);
    tracker.writeBack(
      reference,
      entity,
      reference.role === 'owner' ? draft.owner?.node.entity : stubOf(reference, draft.row),
    );
    draft.references[index] = reference.read(entity);
  }
}
