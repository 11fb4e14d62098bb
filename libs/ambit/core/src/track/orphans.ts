import { AmbitError } from '../base/ambit-error.js';
import { label } from '../model/identity.js';
import type { Inverse, Reference } from '../model/model.js';
import type { Node, Nodes } from './nodes.js';
import { pointerOf } from './pointers.js';
import { sameItems } from './snapshot.js';
import type { Tracker } from './tracker.js';

/** Whether an entity that is taken out of this side is removed. */
export function removesOrphans({ onUnlink }: Inverse): boolean {
  return onUnlink === 'delete' || onUnlink === 'soft-delete';
}

/** Removes an entity that has left an inverse side. That cascades to no other. */
export function removeOrphan(orphan: Node, inverse: Inverse, tracker: Tracker): void {
  const { model, entity } = orphan;
  const tracked = tracker.entryOf(entity);
  const isPurged = inverse.onUnlink === 'delete';
  if (!tracked || (!isPurged && model.deleteDate === undefined)) {
    const problem = tracked ? 'has no delete date' : `${model.owner?.name} owns it`;
    throw new AmbitError(
      'INVALID_AGGREGATE',
      `${label(model, entity)} was taken out of ${inverse.name}, where an orphan gets ` +
        `'${inverse.onUnlink}', but ${problem}. Change the \`orphanedRowAction\` of ${inverse.writtenBy}.`,
      { aggregate: model.name },
    );
  }
  const reference = inverse.writer as Reference;
  const orphaned = { reference, ...pointerOf(orphan, reference) };
  Object.assign(tracked, { removed: true, isPurged, orphaned });
  tracker.hasOrphans = true;
}

/** Brings back the orphans that have since been pointed at another entity. */
export function keepAdopted(tracker: Tracker, nodes: Nodes): void {
  if (!tracker.hasOrphans) return;
  for (const tracked of tracker.all()) {
    const { orphaned, model, entity } = tracked;
    if (!orphaned) continue;
    const { given, values } = pointerOf(nodes.ofRoot(tracked), orphaned.reference);
    const isSame = given === orphaned.given && sameItems(values, orphaned.values);
    if (!isSame && (given != null || values.some((value) => value != null)))
      tracker.add(model, entity);
  }
}
