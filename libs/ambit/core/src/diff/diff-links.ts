import { identityOf } from '../store/identity.js';
import { at, type Links, type Row } from '../store/model.js';
import { itemsOf, type LinksSnapshot } from '../track/snapshot.js';
import type { Draft } from './draft.js';
import { invalid, unset } from './outline.js';

export interface LinksDifference {
  readonly next: LinksSnapshot;
  readonly added: readonly Row[];
  readonly dropped: readonly Row[];
}

/** Compares the targets of a many-to-many relation, as a set of keys, with the stored ones. */
export function diffLinks(
  draft: Draft,
  links: Links,
  before: LinksSnapshot | undefined,
): LinksDifference {
  const { model, entity } = draft.node;
  const { junction, toOwner, toTarget } = links;
  const value = links.read(entity);
  if (value === undefined && before?.rows.length) throw unset(model, entity, links.name, '[]');
  if (value != null && !Array.isArray(value)) {
    throw invalid(model, `${model.name}.${links.name} must be an array.`);
  }
  const stored = new Map(before?.rows.map((row) => [identityOf(junction, row), row]));
  const rows = new Map<unknown, Row>();
  const added: Row[] = [];
  for (const target of itemsOf(value)) {
    const row: Row = [];
    toOwner.targetFields.forEach((field, position) => {
      row[at(toOwner.fields, position)] = draft.provide(field, `${model.name}.${links.name}`);
    });
    draft.valuesFor(toTarget, target, links.name).forEach((text, position) => {
      row[at(toTarget.fields, position)] = text;
    });
    const identity = identityOf(junction, row);
    if (rows.has(identity ?? target)) continue;
    const existing = identity === undefined ? undefined : stored.get(identity);
    rows.set(identity ?? target, existing ?? row);
    if (!existing) added.push(row);
  }
  return {
    next: { targets: [...itemsOf(value)], rows: [...rows.values()] },
    added,
    dropped: [...stored].filter(([identity]) => !rows.has(identity)).map(([, row]) => row),
  };
}
