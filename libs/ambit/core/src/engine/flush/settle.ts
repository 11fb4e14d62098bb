import { isCounted, versionAfter } from '../../diff/continue-versions.js';
import type { Difference } from '../../diff/difference.js';
import type { Draft } from '../../diff/draft.js';
import { identityOf, identityOfValues } from '../../model/identity.js';
import { at } from '../../model/model.js';
import type { Written } from '../../port/store.js';
import { capture, cellOf, sameCell } from '../../track/cells.js';
import { pointerTo } from '../../track/pointers.js';
import { stubOf } from '../../track/stubs.js';
import type { Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';

/**
 * Brings objects and snapshots up to date with a difference that has been written. The snapshots
 * are of what was sent, so whatever another branch did meanwhile is left for the next flush.
 */
export function settle(
  difference: Difference,
  written: readonly Written[],
  tracker: Tracker,
): void {
  written.forEach(({ row, generated }, index) => {
    const { after, returned } = at(difference.writes, index);
    for (let field = 0; field < row.length; field++) after[field] = row[field];
    for (const field of generated) returned.push(field);
  });
  const restored: object[] = [];
  difference.next.forEach((snapshot, tracked) => {
    tracked.inFlight = false;
    if (!snapshot && !tracked.removed) {
      restored.push(tracked.entity);
      return restore(tracked, difference, tracker);
    }
    tracked.snapshot = snapshot;
    if (!snapshot) tracker.release(tracked);
  });
  for (const draft of difference.drafts) {
    if (draft.returned.length + draft.derived.length + draft.outdated.length > 0)
      settleEntity(draft, tracker, restored.includes(draft.node.entity));
  }
  for (const { kind, model, entity, after, returned } of difference.writes) {
    if (kind !== 'soft-delete' || restored.includes(entity)) continue;
    for (const index of returned) {
      const field = at(model.fields, index);
      tracker.writeBack(field, entity, field.decode(after[index] ?? null));
    }
  }
  for (const { counterpart } of difference.next.keys()) counterpart?.sync();
}

/** After `settle`, for a unit that goes on: notes the locks and keys that the writes have brought. */
export function noteWritten({ next, written }: Difference, tracker: Tracker): void {
  for (const [tracked, snapshot] of next) {
    tracked.held ||= written.has(tracked);
    if (snapshot && tracker.entryOf(tracked.entity) === tracked)
      tracker.index(tracked, identityOf(tracked.model, snapshot.row));
  }
}

/** For an aggregate that was added back while its removal was on its way. */
function restore(tracked: Tracked, { softDeleted }: Difference, tracker: Tracker): void {
  const { model, entity, snapshot } = tracked;
  tracked.snapshot = softDeleted.get(tracked);
  if (tracked.snapshot || !snapshot || !isCounted(model)) return;
  const version = at(model.fields, model.version as number);
  tracker.writeBack(version, entity, version.decode(versionAfter(model, snapshot.row)));
}

function settleEntity(draft: Draft, tracker: Tracker, isRestored: boolean): void {
  const { model, entity } = draft.node;
  const take = (index: number): void => {
    const field = at(model.fields, index);
    const stored = draft.row[index];
    if (field.virtual || stored === undefined) return;
    const value = field.decode(stored);
    const isEdited =
      (index === model.deleteDate && isRestored) ||
      !sameCell(draft.cells[index], capture(field, entity));
    if (!isEdited) tracker.writeBack(field, entity, value);
    draft.cells[index] = isEdited ? cellOf(field, value) : capture(field, entity);
  };
  draft.returned.forEach(take);
  draft.derived.forEach(take);
  for (const index of draft.outdated) {
    const reference = at(model.references, index);
    if (reference.read(entity) !== draft.references[index]) continue;
    if (isLoadedTarget(draft, index)) continue;
    tracker.writeBack(
      reference,
      entity,
      reference.role === 'owner' ? draft.owner?.node.entity : stubOf(reference, draft.row),
    );
    draft.references[index] = reference.read(entity);
  }
}

/** Whether a reference was included after its key column was edited, and so is not out of date. */
function isLoadedTarget({ node: { model }, references, row }: Draft, index: number): boolean {
  const reference = at(model.references, index);
  if (reference.role !== 'peer' || references[index] == null) return false;
  const { values } = pointerTo(reference, references[index]);
  const identity = identityOf(model, row, reference.fields);
  return identity !== undefined && identity === identityOfValues(model, reference.fields, values);
}
