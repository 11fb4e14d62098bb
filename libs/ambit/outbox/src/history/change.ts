import {
  at,
  classNameOf,
  type EntityModel,
  type Row,
  type RowWrite,
  type Stored,
} from '@ambit/core/internal';
import type { HistoryChange } from './api.js';
import type { Audited } from './audited.js';

export type ChangedFields = Record<string, { readonly from?: Stored; readonly to?: Stored }>;

/** A `HistoryChange` with its values in the store's text form, which is exact. */
export interface StoredChange extends Pick<HistoryChange, 'kind' | 'type'> {
  readonly key: Record<string, Stored | undefined>;
  readonly fields: ChangedFields;
  /** The root's version before and after the entry. One of its changes has it, unless the entry is old. */
  readonly version?: { readonly from?: Stored; readonly to?: Stored } | undefined;
  /**
   * A set-based write raised the version and changed no value. `of` leaves such an entry out, and
   * without it `at` would take the version for a write that history had missed.
   */
  readonly isVersionOnly?: boolean | undefined;
}

/** A change that has yet to be stored. */
export interface RowChange extends StoredChange {
  /** They only decide whether the row changed. Unknown for a change that was read back. */
  readonly secrets: ChangedFields | undefined;
}

/** What one write did. It refers to no entity, so that `clear` can free those. */
export function changeOf(write: RowWrite, audited: Audited): RowChange {
  const { kind, model, link, entity, changed } = write;
  const before = kind === 'insert' ? undefined : write.before;
  const after = kind === 'insert' || kind === 'update' ? write.after : undefined;
  const differing = (before && after ? changed : [...model.fields.keys()]).filter(
    (index) => index !== model.version && before?.[index] !== after?.[index],
  );
  const fieldsOf = (secret: boolean): ChangedFields =>
    byName(
      model,
      differing.filter((index) => audited.isSecret(model, index) === secret),
      (index) => ({ from: before?.[index], to: after?.[index] }),
    );
  return {
    kind: kind === 'soft-delete' ? 'delete' : kind,
    type: link ? `${classNameOf(entity)}.${link}` : model.name,
    key: byName(model, model.key, (index) => rowOf(write)[index]),
    fields: fieldsOf(false),
    secrets: fieldsOf(true),
    version: versionOf(write),
  };
}

/** For a root whose version counts up. The commit's own writes have yet to be given theirs. */
function versionOf(write: RowWrite): StoredChange['version'] {
  const { kind, model, entity, aggregate, link, before, after } = write;
  const field = model.version as number;
  if (link || entity !== aggregate || !/^int\d$/.test(at(model.fields, field).type))
    return undefined;
  if (kind === 'insert') return { to: after[field] ?? '1' };
  const from = before[field];
  if (kind !== 'update') return { from };
  return { from, to: after[field] === from ? String(BigInt(from ?? 0) + 1n) : after[field] };
}

export function rowOf({ kind, before, after }: RowWrite): Row {
  return kind === 'insert' ? after : before;
}

function byName<T>(
  { fields }: EntityModel,
  indexes: readonly number[],
  valueOf: (index: number) => T,
): Record<string, T> {
  return Object.fromEntries(indexes.map((index) => [at(fields, index).name, valueOf(index)]));
}
