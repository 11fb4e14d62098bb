import { Difference } from '../diff/difference.js';
import type { EntityModel } from '../model/model.js';
import type { Predicate } from '../model/predicate.js';
import type { Loaded } from '../port/store.js';
import { addCascaded } from '../track/cascade.js';
import { applyInverseEdits } from '../track/inverse-edits.js';
import type { Snapshot } from '../track/snapshot.js';
import { isPending, type Tracked } from '../track/tracked.js';
import type { Tracker } from '../track/tracker.js';
import { isKindOf, rowMatcher } from './evaluate.js';

/** A tracked entity in the shape of one that was read. */
export interface Unflushed extends Loaded {
  readonly entity: object;
  readonly children: Unflushed[][];
}

/** The aggregates of a family that a flush could write. It looks at others only for a cascade. */
export function pendingOf(tracker: Tracker, root: EntityModel): Tracked[] {
  applyInverseEdits(tracker);
  if (tracker.settings.cascadeTargets.has(root.family)) addCascaded(tracker);
  return tracker.scan(root).filter(isPending);
}

/** Whether a flush could change the tables of these models. */
export function hasPending(tracker: Tracker, models: readonly EntityModel[]): boolean {
  return [...new Set(models.map(rootOf))].some((root) => pendingOf(tracker, root).length > 0);
}

export function rootOf(model: EntityModel): EntityModel {
  return model.owner ? rootOf(model.owner) : model.family;
}

/** Tells whether a tracked aggregate, as it is now, is one of `model` that meets the filters. */
export function visibility(
  model: EntityModel,
  filters: Predicate | undefined,
): (tracked: Tracked) => boolean {
  const accepts = filters && rowMatcher(model, filters);
  return (tracked) => {
    if (tracked.removed || !isKindOf(tracked.model, model)) return false;
    if (!accepts) return true;
    if (tracked.tracker && isPending(tracked)) applyInverseEdits(tracked.tracker);
    const now = isPending(tracked) ? new Difference([tracked]).next.get(tracked) : tracked.snapshot;
    return accepts(unflushed(now as Snapshot));
  };
}

export function unflushed({ model, entity, row, children, links }: Snapshot): Unflushed {
  return {
    model,
    entity,
    row,
    children: children.map((list) => list.map(unflushed)),
    links: links.map(({ rows }) => [...rows]),
  };
}
