import { identityOf } from '../store/identity.js';
import { at, mapped, type ForeignKey, type Reference, type Row } from '../store/model.js';
import type { Loaded } from '../store/store.js';
import { capture, itemsOf, type Snapshot } from '../track/snapshot.js';

/** A loaded row with the object that was built from it. */
export interface Hydrated extends Loaded {
  readonly entity: object;
  readonly children: Hydrated[][];
}

/** Builds an aggregate. Given a snapshot, it fills that one's objects wherever the keys match. */
export function hydrate({ model, row, children, links }: Loaded, former?: Snapshot): Hydrated {
  const reused = former?.model === model ? former : undefined;
  const entity = reused?.entity ?? model.blank();
  model.assign(entity, row);
  for (const reference of model.references) {
    if (reference.role !== 'peer') continue;
    const keyless = reference.fields.some((index) => at(model.fields, index).virtual);
    if (keyless || reference.read(entity) !== undefined)
      reference.write(entity, stubOf(reference, row));
  }
  model.links.forEach((relation, index) => {
    relation.write(
      entity,
      at(links, index).map((link) => stubOf(relation.toTarget, link)),
    );
  });
  const built = mapped(model.owned, (owned, index) => {
    const formerChildren = reused && byIdentity(at(reused.children, index));
    const list = at(children, index).map((child) =>
      hydrate(child, formerChildren?.get(identityOf(child.model, child.row))),
    );
    owned.write(entity, owned.many ? list.map((child) => child.entity) : (list[0]?.entity ?? null));
    return list;
  });
  return { model, row, entity, children: built, links };
}

/** Stands in for an aggregate that was not loaded: it has the key alone, and is frozen. */
export function stubOf(key: ForeignKey | Reference, row: Row): object | null {
  if (key.fields.some((index) => row[index] == null)) return null;
  const stub = key.target.blank();
  key.targetFields.forEach((targetIndex, position) => {
    const field = at(key.target.fields, targetIndex);
    field.write(stub, field.decode(row[at(key.fields, position)] ?? null));
  });
  return Object.freeze(stub);
}

export function snapshotOf({ model, entity, row, children, links }: Hydrated): Snapshot {
  return {
    model,
    entity,
    row,
    cells: model.fields.map((field) => capture(field, entity)),
    references: mapped(model.references, (reference) => reference.read(entity)),
    children: mapped(model.owned, (owned, index) =>
      heldOf(at(children, index), owned.read(entity)).map(snapshotOf),
    ),
    links: mapped(model.links, (relation, index) => ({
      targets: [...itemsOf(relation.read(entity))],
      rows: at(links, index),
    })),
  };
}

// A row that the object does not hold, as when a load listener hides it, must not look removed.
function heldOf(loaded: readonly Hydrated[], value: unknown): readonly Hydrated[] {
  const items = itemsOf(value);
  if (loaded.every(({ entity }, index) => entity === items[index])) return loaded;
  const held = new Set(items);
  return loaded.filter(({ entity }) => held.has(entity));
}

function byIdentity(list: readonly Snapshot[]): Map<string | undefined, Snapshot> {
  return new Map(list.map((child) => [identityOf(child.model, child.row), child]));
}
