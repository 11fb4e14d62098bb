import {
  at,
  classNameOf,
  identityOf,
  type EntityModel,
  type Row,
  type RowWrite,
  type Stored,
} from '@ambit/core/internal';
import type { HistoryChange } from './api.js';
import type { Audited } from './audited.js';

/** A `HistoryChange` with its values in the store's text form, which is exact. */
export interface StoredChange extends Pick<HistoryChange, 'kind' | 'type'> {
  readonly key: Record<string, Stored | undefined>;
  readonly fields: Record<string, { readonly from?: Stored; readonly to?: Stored }>;
}

interface Span {
  readonly first: RowWrite;
  last: RowWrite;
  readonly changed: Set<number>;
}

/** One change for each row of an aggregate, however many flushes wrote it. */
export function netChanges(writes: readonly RowWrite[], audited: Audited): StoredChange[] {
  const spans = new Map<unknown, Span>();
  for (const write of writes) {
    const row = write.link
      ? `${write.model.name}\0${identityOf(write.model, rowOf(write))}`
      : write.entity;
    const span = spans.get(row) ?? { first: write, last: write, changed: new Set() };
    span.last = write;
    for (const field of write.changed) span.changed.add(field);
    spans.set(row, span);
  }
  return [...spans.values()].flatMap((span) => changeOf(span, audited) ?? []);
}

export function rowOf({ kind, before, after }: RowWrite): Row {
  return kind === 'insert' ? after : before;
}

function changeOf({ first, last, changed }: Span, audited: Audited): StoredChange | undefined {
  const { model } = last;
  const before = first.kind === 'insert' ? undefined : first.before;
  const after = last.kind === 'insert' || last.kind === 'update' ? last.after : undefined;
  if (!before && !after) return undefined;
  const differing = [...(before && after ? changed : model.fields.keys())].filter(
    (index) => index !== model.version && before?.[index] !== after?.[index],
  );
  if (before && after && differing.length === 0) return undefined;
  const shown = differing.filter((index) => !audited.isSecret(model, index));
  return {
    kind: !before ? 'insert' : after ? 'update' : 'delete',
    type: last.link ? `${classNameOf(last.entity)}.${last.link}` : model.name,
    key: byName(model, model.key, (index) => rowOf(last)[index]),
    fields: byName(model, shown, (index) => ({ from: before?.[index], to: after?.[index] })),
  };
}

function byName<T>(
  { fields }: EntityModel,
  indexes: readonly number[],
  valueOf: (index: number) => T,
): Record<string, T> {
  return Object.fromEntries(indexes.map((index) => [at(fields, index).name, valueOf(index)]));
}
