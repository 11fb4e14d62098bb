import { identityOf } from '../model/identity.js';
import { at, isFlat, mapped, NONE, type EntityModel, type Row } from '../model/model.js';
import type { Loaded } from '../port/store.js';
import { cellFunctionsOf, type Cell } from './cells.js';
import { resetLazy } from './lazy.js';
import { itemsOf, Snapshot } from './snapshot.js';
import { stubOf } from './stubs.js';

/** A loaded row with the object that was built from it. */
export class Hydrated implements Loaded {
  constructor(
    readonly model: EntityModel,
    readonly row: Row,
    readonly entity: object,
    readonly children: Hydrated[][],
    readonly links: Row[][],
  ) {}
}

/** Builds an aggregate. Given a snapshot, it fills that one's objects wherever the keys match. */
export function hydrate(loaded: Loaded, former?: Snapshot): Hydrated {
  const { model, row, links } = loaded;
  const reused = former?.model === model ? former : undefined;
  const entity = reused?.entity ?? model.blank();
  if (model.lazy.length > 0) resetLazy(model, entity);
  model.assign(entity, row);
  const children = isFlat(model) ? NONE : relate(entity, loaded, reused);
  return new Hydrated(model, row, entity, children, links);
}

/** Fills an entity's relations, and gives its children. */
function relate(
  entity: object,
  { model, row, children, links }: Loaded,
  reused: Snapshot | undefined,
): Hydrated[][] {
  for (const reference of model.references) {
    if (reference.role !== 'peer') continue;
    const keyless = reference.fields.some((index) => at(model.fields, index).virtual);
    if ((keyless && !model.conventions) || reference.read(entity) !== undefined)
      reference.write(entity, stubOf(reference, row));
  }
  model.links.forEach((relation, index) => {
    if (model.conventions && relation.read(entity) === undefined) return;
    relation.write(
      entity,
      at(links, index).map((link) => stubOf(relation.toTarget, link)),
    );
  });
  return mapped(model.owned, (owned, index) => {
    const formerChildren = reused && byIdentity(at(reused.children, index));
    const list = at(children, index).map((child) =>
      hydrate(child, formerChildren?.get(identityOf(child.model, child.row))),
    );
    const { reference } = owned;
    if (reference.lazy && reference.role === 'owner')
      for (const child of list) reference.write(child.entity, entity);
    owned.write(entity, owned.many ? list.map((child) => child.entity) : (list[0]?.entity ?? null));
    return list;
  });
}

export function snapshotOf(hydrated: Hydrated): Snapshot {
  const { model, entity, row } = hydrated;
  const cells = cellFunctionsOf(model).capture(entity);
  return isFlat(model)
    ? new Snapshot(model, entity, row, cells, NONE, NONE, NONE)
    : withRelations(hydrated, cells);
}

function withRelations({ model, entity, row, children, links }: Hydrated, cells: Cell[]): Snapshot {
  return new Snapshot(
    model,
    entity,
    row,
    cells,
    mapped(model.references, (reference) => reference.read(entity)),
    mapped(model.owned, (owned, index) =>
      heldOf(at(children, index), owned.read(entity)).map(snapshotOf),
    ),
    mapped(model.links, (relation, index) => ({
      targets: [...itemsOf(relation.read(entity))],
      rows: at(links, index),
      isAbsent: model.conventions !== undefined && relation.read(entity) === undefined,
    })),
  );
}

// A row that the object does not hold, as when a load listener hides it, must not look removed.
function heldOf(loaded: readonly Hydrated[], value: unknown): readonly Hydrated[] {
  const items = itemsOf(value);
  if (loaded.every(({ entity }, index) => entity === items[index])) return loaded;
  const held = new Set(items);
  return loaded.filter(({ entity }) => held.has(entity));
}

export function byIdentity(list: readonly Snapshot[]): Map<string | undefined, Snapshot> {
  return new Map(list.map((child) => [identityOf(child.model, child.row), child]));
}
