import { at, type EntityModel, type Loaded } from '@ambit/core/internal';
import type { Query } from '../../plugin/direct-sql.js';
import type { Audited } from '../audited.js';
import { assemble, verify, type PastEntity } from './assemble.js';
import { Gap, UNRECORDED } from './gap.js';
import { isRewritten, ownerKeys, type PastRow } from './past-row.js';
import type { WhyUnknown } from './revive.js';
import { Rewind } from './rewind.js';
import { rootKinds, type PastEntry, type Tables } from './trail.js';
import { followVersions, type Versions } from './versions.js';

/** All that there is to go by. */
export interface Evidence {
  readonly model: EntityModel;
  /** The aggregate as it is stored now, whatever the filters say. */
  readonly stored: Loaded | undefined;
  readonly trail: readonly PastEntry[];
  /** How many of the entries came before the date. */
  readonly period: number;
  readonly date: Date;
  /** Whether the date has yet to pass, so that the stored aggregate is the answer. */
  readonly isPresent: boolean;
  readonly audited: Audited;
  readonly tables: Tables;
  readonly query: Query;
  /** Whether the filters, apart from soft delete, show it. */
  isVisible(root: Loaded): boolean;
}

export interface PastState {
  readonly root: PastEntity;
  readonly whyUnknown: WhyUnknown;
}

/** The aggregate's rows at the date, `undefined` if it was not there, or a `Gap`. */
export async function pastStateOf(evidence: Evidence): Promise<PastState | undefined> {
  const { model, stored, trail, period, isPresent, tables, query, isVisible } = evidence;
  const { rows, isComplete } = new Rewind(model, stored, trail, period);
  const rootRow = rows.find((past) => past.model.family === model.family);
  const isRemoved = wasRemoved(model, trail.slice(0, period));
  const isRecorded = period > 0 && !isRemoved;
  if (!rootRow || wasSoftDeleted(rootRow, evidence, isRemoved)) {
    if (rootRow || !isRecorded) return undefined;
    throw new Gap(`it was deleted ${UNRECORDED}`);
  }
  const root = await assemble(rootRow, rows, tables, query);
  // Such a row may be another tenant's, of which not even a gap may be told.
  if (!isRecorded && !isVisible(root)) return undefined;
  if (isRemoved) throw new Gap(`it came back ${UNRECORDED}`);
  if (!isRecorded && !isPresent)
    throw new Gap('it has no entry as old as that. History began later, or entries were deleted');
  if (rootRow.isSoftDeleted) throw new Gap(`it was deleted ${UNRECORDED}`);
  verify(root, rows, isComplete, tables);

  const versions = versionsOf(evidence);
  const { hasLaterGap = false, hasGapsAround = false } = versions ?? {};
  // Only entries that go back to the insert show that a later write changed nothing.
  if (hasGapsAround || (hasLaterGap && !isComplete))
    throw new Gap(`its version rose ${UNRECORDED}`);
  if (versions) root.row[model.version as number] = versions.version;
  return isVisible(root) ? { root, whyUnknown: unknownFields(evidence, hasLaterGap) } : undefined;
}

/** Whether the last of these entries that says anything of it says that the root was removed. */
function wasRemoved(root: EntityModel, entries: readonly PastEntry[]): boolean {
  const deleteDate = root.deleteDate ?? -1;
  for (const entry of entries.toReversed()) {
    const kinds = rootKinds(entry, root);
    if (kinds.includes('insert')) return false;
    if (kinds.includes('delete')) return true;
    const marking = entry.changes.find(
      ({ model, fields }) => model.family === root.family && fields.includes(deleteDate),
    );
    if (marking) return marking.after[deleteDate] != null;
  }
  return false;
}

function wasSoftDeleted(root: PastRow, { date, isPresent }: Evidence, isRemoved: boolean): boolean {
  if (!root.isSoftDeleted) return false;
  const { fields, deleteDate = -1 } = root.model;
  const deleted = at(fields, deleteDate).decode(root.row[deleteDate] ?? null);
  return isRemoved || isPresent || Number(deleted) <= date.getTime();
}

function versionsOf({ model, stored, trail, period, tables }: Evidence): Versions | undefined {
  const { columns, catalog } = tables(model);
  const field = model.version as number;
  // A trigger may count in a way of its own.
  const counts = /^int\d$/.test(at(columns, field).type) && !catalog.triggers;
  return counts ? followVersions(model, trail, stored?.row[field], period) : undefined;
}

function unknownFields({ audited, tables, isPresent }: Evidence, hasLaterGap: boolean): WhyUnknown {
  return ({ model, row, past }, field) => {
    const column = at(tables(model).columns, field);
    const isStructural = [model.key, ...ownerKeys(model)].some((key) => key.includes(field));
    if (isStructural || !column.mapped?.isSelect) return undefined;
    if (audited.isSecret(model, field)) return 'it is one of the `secrets`';
    if (column.readsOtherRows && !isPresent) return 'it is computed from other rows';
    if (row[field] === undefined) return 'no entry has its value, as when the database gave it';
    if (field === model.version || field === model.deleteDate) return undefined;
    const isUnconfirmed = !past.confirmed.has(field) || isRewritten(model, field);
    const mayHaveChanged = isUnconfirmed && (hasLaterGap || past.hasUnmapped);
    return past.strayed.has(field) || mayHaveChanged
      ? `it may have been changed ${UNRECORDED}`
      : undefined;
  };
}
