import type { Change } from '../api/unit.js';
import { at, type Field, type Row } from '../model/model.js';
import type { RowWrite } from '../port/store.js';

type Fields = Record<string, { from: unknown; to: unknown }>;

/** A write, in the terms of the domain. */
export function describeWrite(write: RowWrite): Change {
  const { kind, model, entity, aggregate, before, after, changed } = write;
  const fields: Fields = {};
  const removal = kind === 'delete' || kind === 'soft-delete';
  for (const index of kind === 'update' ? changed : model.fields.keys()) {
    const field = at(model.fields, index);
    if (index === model.version) continue;
    const from = valueOf(field, before, index);
    const to = removal ? undefined : valueOf(field, after, index);
    if (from !== undefined || to !== undefined) fields[field.name] = { from, to };
  }
  return { kind: removal ? 'delete' : kind, type: model.name, entity, aggregate, fields };
}

function valueOf(field: Field, row: Row, index: number): unknown {
  const stored = row[index];
  return stored === undefined ? undefined : field.decode(stored);
}
