import { at, type Fate, type Owned, type Row } from '../model/model.js';
import type { Snapshot } from '../track/snapshot.js';
import { linkWrite } from './diff-links.js';
import type { PlannedWrite } from './draft-write.js';
import { Draft, type MissingKey } from './draft.js';
import { noteFormerRow } from './reclaim.js';

export interface Sweeping {
  readonly claimed: ReadonlySet<Snapshot>;
  readonly missing: MissingKey[];
  /** The children that have a place now. */
  readonly present: ReadonlySet<object>;
  write(write: PlannedWrite): void;
  /** Drafts a child that outlives its place, which claims it. */
  keep(child: Snapshot, via: Owned, fate: Fate): void;
}

/** Deletes, soft-deletes or unlinks, as its relation says, each stored row that no object stands for now. */
export function sweep(root: Snapshot, sweeping: Sweeping): void {
  const { claimed, missing, present } = sweeping;
  const remove = (snapshot: Snapshot, kind: 'delete' | 'soft-delete'): void => {
    const { model, entity, row: before } = snapshot;
    const holder = { entity, aggregate: root.entity };
    if (kind === 'soft-delete') noteFormerRow(snapshot);
    if (kind === 'delete' || model.deleteDate !== undefined) {
      const after = kind === 'delete' ? [...before] : lastRow(snapshot, missing);
      const changed = [...after.keys()].filter((field) => after[field] !== before[field]);
      sweeping.write({ kind, model, ...holder, before, after, changed, returned: [] });
    }
    if (kind === 'delete') {
      model.links.forEach((links, index) => {
        for (const row of at(snapshot.links, index).rows) {
          sweeping.write(linkWrite('delete', links, holder, row));
        }
      });
    }
    sweepChildren(snapshot, kind === 'delete' ? 'onDelete' : 'onSoftDelete');
  };
  const sweepChildren = (owner: Snapshot, event: Event): void => {
    for (let index = 0; index < owner.children.length; index++) {
      const via = at(owner.model.owned, index);
      const fate = via.removal[event];
      for (const child of at(owner.children, index)) {
        if (claimed.has(child)) sweepChildren(child, 'onUnlink');
        else if (fate === 'delete' || fate === 'soft-delete') remove(child, fate);
        // It is inserted anew, under an owner that takes the key of its old one.
        else if (present.has(child.entity)) remove(child, 'delete');
        else {
          sweeping.keep(child, via, fate);
          sweepChildren(child, 'onUnlink');
        }
      }
    }
  };
  if (claimed.has(root)) sweepChildren(root, 'onUnlink');
  else remove(root, 'delete');
}

type Event = 'onUnlink' | 'onDelete' | 'onSoftDelete';

/** The row of a child that is soft-deleted: with its last edits, but where it was. */
function lastRow(snapshot: Snapshot, missing: MissingKey[]): Row {
  const { model, entity } = snapshot;
  const node = { model, entity, via: undefined, state: 'soft-delete' as const, children: [] };
  const { row } = new Draft(node, snapshot, undefined, missing);
  const toOwner = model.references.flatMap(({ role, fields }) => (role === 'owner' ? fields : []));
  for (const field of [...model.key, ...toOwner]) row[field] = snapshot.row[field];
  return row;
}
