import { at, type Row } from '../model/model.js';
import type { RowWrite } from '../port/store.js';
import type { Snapshot } from '../track/snapshot.js';
import { linkWrite } from './diff-links.js';
import { Draft, type MissingKey } from './draft.js';

type Fate = 'delete' | 'soft-delete';

/** The writes that remove the stored rows of an aggregate that no entity has claimed. */
export function sweep(
  root: Snapshot,
  claimed: ReadonlySet<Snapshot>,
  missing: MissingKey[],
): RowWrite[] {
  const writes: RowWrite[] = [];
  const visit = (snapshot: Snapshot, ownerFate: Fate | undefined): void => {
    const { model, entity, row: before } = snapshot;
    const holder = { entity, aggregate: root.entity };
    const soft = model.deleteDate !== undefined;
    const own = soft ? 'soft-delete' : 'delete';
    const kind = claimed.has(snapshot) ? undefined : (ownerFate ?? own);
    if (kind === 'delete' || (kind && soft)) {
      const after = kind === 'delete' ? [...before] : lastRow(snapshot, missing);
      const changed = [...after.keys()].filter((field) => after[field] !== before[field]);
      writes.push({ kind, model, ...holder, before, after, changed, returned: [] });
    }
    if (kind === 'delete') {
      model.links.forEach((links, index) => {
        for (const row of at(snapshot.links, index).rows) {
          writes.push(linkWrite('delete', links, holder, row));
        }
      });
    }
    for (const list of snapshot.children) for (const child of list) visit(child, kind);
  };
  visit(root, undefined);
  return writes;
}

/** The row of a child that is soft-deleted: with its last edits, but where it was. */
function lastRow(snapshot: Snapshot, missing: MissingKey[]): Row {
  const { model, entity } = snapshot;
  const node = { model, entity, via: undefined, children: [] };
  const { row } = new Draft(node, snapshot, undefined, missing);
  const toOwner = model.references.flatMap(({ role, fields }) => (role === 'owner' ? fields : []));
  for (const field of [...model.key, ...toOwner]) row[field] = snapshot.row[field];
  return row;
}
