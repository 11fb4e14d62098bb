import { AmbitError } from '../base/ambit-error.js';
import { identityOf } from '../model/identity.js';
import { at, NONE, type EntityModel, type Links, type Row } from '../model/model.js';
import type { RowWrite } from '../port/store.js';
import { hiddenRows } from '../track/pointers.js';
import { itemsOf, type LinksSnapshot } from '../track/snapshot.js';
import type { PlannedWrite } from './draft-write.js';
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
  const { junction } = links;
  const value = links.read(entity);
  if (!links.persisted || (value === undefined && model.conventions)) {
    const next = {
      targets: [...itemsOf(value)],
      rows: before?.rows ?? NONE,
      isAbsent: value === undefined,
    };
    return { next, added: NONE, dropped: NONE };
  }
  if (value === undefined && before?.targets.length) throw unset(model, entity, links.name, '[]');
  if (value != null && !Array.isArray(value)) {
    throw invalid(model, `${model.name}.${links.name} must be an array.`);
  }
  const stored = new Map(before?.rows.map((row) => [identityOf(junction, row), row]));
  const hidden = hiddenRows(links, entity, before);
  const rows = new Map<unknown, Row>(hidden.map((row) => [identityOf(junction, row), row]));
  const added: Row[] = [];
  for (const target of itemsOf(value)) {
    const row = junctionRow(draft, links, target);
    const identity = identityOf(junction, row);
    if (rows.has(identity ?? target)) continue;
    const existing = identity === undefined ? undefined : stored.get(identity);
    rows.set(identity ?? target, existing ?? row);
    if (!existing) added.push(row);
  }
  const dropped = [...stored].filter(([identity]) => !rows.has(identity)).map(([, row]) => row);
  if (before?.isAbsent && dropped.length > 0 && links.toTarget.target.family.isFiltered)
    throw replacedUnseen(model, links);
  return { next: { targets: [...itemsOf(value)], rows: [...rows.values()] }, added, dropped };
}

/** Only a load tells which of the stored links the filters hide, and those must stay. */
function replacedUnseen(model: EntityModel, { name, toTarget }: Links): AmbitError {
  return new AmbitError(
    'NOT_LOADED',
    `${model.name}.${name} was replaced without being loaded, which could drop the links to a ` +
      `${toTarget.target.name} that a filter or the tenant hides. Include '${name}' before you assign it.`,
    { aggregate: model.name },
  );
}

export function linkWrite(
  kind: 'insert' | 'delete',
  { junction, name }: Links,
  holder: Pick<RowWrite, 'entity' | 'aggregate'>,
  row: Row,
): PlannedWrite {
  const [before, after] = kind === 'delete' ? [row, []] : [[], row];
  return { kind, model: junction, ...holder, link: name, before, after, changed: [], returned: [] };
}

function junctionRow(draft: Draft, { name, toOwner, toTarget }: Links, target: unknown): Row {
  const row: Row = [];
  toOwner.targetFields.forEach((field, position) => {
    row[at(toOwner.fields, position)] = draft.provide(field, `${draft.node.model.name}.${name}`);
  });
  draft.valuesFor(toTarget, target, name).forEach((text, position) => {
    row[at(toTarget.fields, position)] = text;
  });
  return row;
}
