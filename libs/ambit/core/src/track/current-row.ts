import { at, type Row } from '../model/model.js';
import type { Node } from './nodes.js';
import { pointerOf, valuesOf } from './pointers.js';

/** These fields of an entity as a flush would write them, with the keys that its references give. */
export function currentRow(node: Node, fields: readonly number[]): Row {
  const row: Row = [];
  valuesOf(node, fields).forEach((text, n) => (row[at(fields, n)] = text));
  for (const reference of node.model.references) {
    if (reference.role === 'owner' || !reference.fields.some((n) => fields.includes(n))) continue;
    const { values, given } = pointerOf(node, reference);
    if (given === undefined) continue;
    reference.fields.forEach((field, n) => {
      if (given !== null) row[field] = values[n];
      else if (at(node.model.fields, field).nullable) row[field] = null;
    });
  }
  return row;
}
