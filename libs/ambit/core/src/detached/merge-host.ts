import type { EntityModel, ForeignKey, Row } from '../model/model.js';
import type { Node } from '../track/nodes.js';
import type { Tracker } from '../track/tracker.js';

/** What a merge needs of its unit. Where it has to ask the store first, the plan is made again. */
export interface MergeHost {
  readonly tracker: Tracker;
  /** The classes of a model's family. */
  familyOf(model: EntityModel): readonly EntityModel[];
  /** Whether a filter may hide aggregates of this class. */
  isFiltered(model: EntityModel): boolean;
  /** The aggregate that a key leads to: `null` if there is none to see, and `undefined` until it is read. */
  target(key: ForeignKey, values: Row): object | null | undefined;
  /** Whether this merge has included a relation of an entity yet. */
  hasIncluded(holder: Node, relation: string): boolean;
}
