import { identityOf } from '../model/identity.js';
import type { EntityModel, Row } from '../model/model.js';
import type { Reclaim } from '../port/store.js';
import type { Snapshot } from '../track/snapshot.js';
import type { OutlineNode } from './outline.js';

// The row that each object was loaded from. A rollback does not change that, so it is never rewound.
const formerRows = new WeakMap<object, string | undefined>();

/** Remembers a child that leaves its aggregate while its row stays, since it may be added again. */
export function noteFormerRow({ model, entity, row }: Snapshot): void {
  formerRows.set(entity, identityOf(model, row));
}

/** Which stored row the insert of a new child may take over, if its relation leaves any behind. */
export function reclaimOf(
  { model, entity, via }: OutlineNode,
  row: Row,
  ofOwner: Reclaim | undefined,
): Reclaim | undefined {
  if (!via) return undefined;
  const { onUnlink, onDelete } = via.removal;
  const leavesRows = onUnlink !== 'delete' || onDelete !== 'delete' || ofOwner !== undefined;
  if (!leavesRows && !formerRows.has(entity)) return undefined;
  const identity = identityOf(model, row);
  if (identity === undefined) return undefined;
  const wasThisRow = formerRows.get(entity) === identity;
  const adopts = wasThisRow || !mayBelongToOthers(model);
  return { via, adopts, withOwner: wasThisRow || ofOwner !== undefined, wasThisRow };
}

/** Whether only its root has the filtered columns, so that an orphan could be any tenant's. */
function mayBelongToOthers({ family, owner }: EntityModel): boolean {
  let root = owner;
  while (root?.owner) root = root.owner;
  return family.filteredFields.length === 0 && root?.family.filteredFields.length !== 0;
}
