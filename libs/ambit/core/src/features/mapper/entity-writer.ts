import { AmbitError } from '../../base/ambit-error.js';
import { joinKey } from '../../model/identity.js';
import {
  at,
  type EntityModel,
  type Links,
  type Owned,
  type Reference,
  type Row,
} from '../../model/model.js';
import { sameCell, storedOf, type Cell } from '../../track/cells.js';
import { stubOf } from '../../track/stubs.js';
import {
  foreignKeyOf,
  peersOf,
  sameKeys,
  sameState,
  stateOf,
  valueOf,
  type EntityState,
} from './entity-state.js';

/** What a mapper last gave for each entity of an aggregate. */
export type Baselines = ReadonlyMap<object, EntityState>;

/**
 * Writes to an aggregate what a mapper gives differently than it did before. Comparing it with the
 * entity instead would write whatever the mapper rounds or leaves out.
 */
export function writeChanges(entity: EntityState, next: EntityState, before: Baselines): Baselines {
  const baselines = new Map<object, EntityState>();
  const write = ({ model, source, children }: EntityState, given: EntityState): void => {
    const baseline = before.get(source);
    baselines.set(source, given);
    model.fields.forEach((field, index) => {
      if (index === model.version || field.generated === 'always') return;
      if (!sameCell(given.cells[index], baseline?.cells[index]))
        field.write(source, valueOf(field, given.cells[index]));
    });
    peersOf(model).forEach((relation, index) => {
      const keys = given.peers[index];
      if (!keys || sameKeys(keys, baseline?.peers[index])) return;
      const stubs = keys.map((key) => stubFor(model, relation, key));
      relation.write(source, 'toTarget' in relation ? stubs : (stubs[0] ?? null));
    });
    model.owned.forEach((owned, index) => {
      const [wanted, held = []] = [given.children[index], children[index]];
      if (!wanted) return;
      const known = held.filter((child) => before.has(child.source));
      const matches = match(owned, wanted, known, (child, state) =>
        sameState(before.get(child.source) as EntityState, state),
      );
      fillIn(matches, wanted, known, (child) => keyOf(owned, child) === undefined);
      const list = wanted.map((state, n) => {
        const child = matches[n] ?? stateOf(state.model, state.model.blank());
        write(child, state);
        return child.source;
      });
      // The domain object cannot have removed a child that the mapper kept from it.
      const unseen = held.filter((child) => !before.has(child.source)).map((child) => child.source);
      owned.write(source, owned.many ? [...list, ...unseen] : (list[0] ?? unseen[0] ?? null));
    });
  };
  write(entity, next);
  return baselines;
}

/** The baselines of an aggregate for which a mapper gives `given` while nothing is edited. */
export function baselinesOf(entity: EntityState, given: EntityState): Baselines {
  const baselines = new Map<object, EntityState>();
  const visit = ({ model, source, children }: EntityState, state: EntityState): void => {
    baselines.set(source, state);
    model.owned.forEach((owned, index) => {
      const [wanted = [], held = []] = [state.children[index], children[index]];
      const matches = match(owned, wanted, held, (child, { cells }) =>
        cells.every((cell, n) => cell === undefined || sameCell(cell, child.cells[n])),
      );
      fillIn(matches, wanted, held, () => true);
      matches.forEach((child, n) => child && visit(child, at(wanted, n)));
    });
  };
  visit(entity, given);
  return baselines;
}

/** The held child for each wanted one: by its key, or by its values if the mapper gives none. */
function match(
  owned: Owned,
  wanted: readonly EntityState[],
  held: readonly EntityState[],
  isAlike: (child: EntityState, state: EntityState) => boolean,
): (EntityState | undefined)[] {
  const free = new Set(held);
  const byKey = new Map(held.map((child) => [keyOf(owned, child), child]));
  const take = (child: EntityState | undefined, { model }: EntityState): EntityState | undefined =>
    child && (child.model === model || model === owned.target) && free.delete(child)
      ? child
      : undefined;
  const keys = wanted.map((state) => keyOf(owned, state));
  const keyed = wanted.map((state, n) =>
    keys[n] === undefined ? undefined : take(byKey.get(keys[n]), state),
  );
  return wanted.map((state, n) => {
    if (keys[n] !== undefined) return keyed[n];
    for (const child of free) if (isAlike(child, state) && take(child, state)) return child;
    return undefined;
  });
}

/** Pairs the children that are left, in order, where the mapper gives no key to go by. */
function fillIn(
  matches: (EntityState | undefined)[],
  wanted: readonly EntityState[],
  held: readonly EntityState[],
  isSpare: (child: EntityState) => boolean,
): void {
  const taken = new Set(matches);
  const spare = held.filter((child) => !taken.has(child) && isSpare(child));
  wanted.forEach(({ model, cells }, n) => {
    const isKeyless = model.key.some((index) => cells[index] == null);
    if (!matches[n] && isKeyless && spare[0]?.model === model) matches[n] = spare.shift();
  });
}

/** What tells a child from its siblings, or `undefined` if a part of that is not set. */
function keyOf({ reference }: Owned, { model, cells }: EntityState): string | undefined {
  const own = model.key.filter(
    (index) => reference.role !== 'owner' || !reference.fields.includes(index),
  );
  const parts = own.map((index) => {
    const field = at(model.fields, index);
    const text = cells[index] == null ? null : storedOf(field, cells[index]);
    return text == null ? undefined : (field.canonical(text) ?? text);
  });
  return parts.includes(undefined) ? undefined : joinKey(parts);
}

function stubFor(model: EntityModel, relation: Reference | Links, key: readonly Cell[]): object {
  const foreignKey = foreignKeyOf(relation);
  const { fields, target, targetFields } = foreignKey;
  const row: Row = [];
  key.forEach((cell, n) => {
    if (cell != null) row[at(fields, n)] = storedOf(at(target.fields, at(targetFields, n)), cell);
  });
  const stub = stubOf(foreignKey, row);
  if (stub) return stub;
  throw new AmbitError(
    'INVALID_AGGREGATE',
    `The mapper gave ${model.name}.${relation.name} a ${target.name} with no key. Give that one its key first, with \`nextId\` or a flush.`,
    { aggregate: model.name },
  );
}
