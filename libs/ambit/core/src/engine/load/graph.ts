import type { EntityModel, Inverse } from '../../model/model.js';
import type { Loaded } from '../../port/store.js';
import type { Node, Root, Roots } from '../../track/nodes.js';

/** The aggregates that a load may link together: a unit's, or those of that load alone. */
export interface Graph {
  readonly roots: Roots;
  /** Takes in an aggregate that was read. One that it has already stays the same object. */
  accept(loaded: Loaded): void;
  /** Tells whether an aggregate, as it is now, passes the filters of its family. */
  visibility(model: EntityModel): (root: Root) => boolean;
  /** Called before relations are set. */
  prepare(): void;
  /** An inverse side of this entity has been loaded. */
  noteInverse(holder: Node, inverse: Inverse): void;
}
