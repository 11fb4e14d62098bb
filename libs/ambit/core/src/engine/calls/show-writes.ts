import { isObject } from '../../base/objects.js';
import type { EntityModel, Inverse, Links, Reference } from '../../model/model.js';
import { targetOf } from '../../model/relation.js';
import { rootOf } from '../../query/pending.js';
import { membersOf } from '../../track/inverse-sides.js';
import { Nodes, type Node } from '../../track/nodes.js';
import { itemsOf } from '../../track/snapshot.js';
import { isStub } from '../../track/stubs.js';
import { withOnlyFiltersOff } from '../unit/filters-off.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

type Included<Relation> = readonly [holder: Node, relation: Relation];

/**
 * Has the tracked aggregates, and the relations that were included in them, show the unit's own SQL.
 * @param written A class whose rows it may have written, tracked or not.
 */
export async function showWrites(
  unit: UnitContext,
  scope: Scope,
  written: EntityModel | undefined,
): Promise<void> {
  const { tracker, loader } = unit;
  const outdated = tracker.all().filter((tracked) => tracked.outdated);
  const families = new Set(outdated.map(({ model }) => model.family));
  if (written) families.add(written.family);
  if (families.size === 0) return;
  const nodes = new Nodes(tracker);
  const pointers = outdated
    .flatMap((root) => nodes.within(nodes.ofRoot(root)))
    .flatMap((node) => includedPointers(node, nodes));
  await loader.reread(scope, outdated);

  const include = ([{ model, entity }, { name }]: Included<{ name: string }>): Promise<void> =>
    loader.relate(scope, [entity], { model, steps: [{ name, below: [] }] });
  const moved = pointers.filter(([{ entity }, each]) => itemsOf(each.read(entity)).some(isStub));
  await Promise.all([
    ...moved.map(include),
    ...byFilters(unit, includedSides(unit, families)).flatMap(([off, sides]) =>
      withOnlyFiltersOff(unit, off, () => sides.map(include)),
    ),
  ]);
}

/** An eager or a lazy relation loads its new targets by itself. */
function includedPointers(node: Node, nodes: Nodes): Included<Reference | Links>[] {
  const { model, entity } = node;
  return [...model.references.filter(({ role }) => role === 'peer'), ...model.links]
    .filter((each) => !each.eager && !each.lazy)
    .filter((each) =>
      itemsOf(each.read(entity)).some((item) => isObject(item) && nodes.find(targetOf(each), item)),
    )
    .map((each) => [node, each]);
}

function includedSides(
  { tracker }: UnitContext,
  families: ReadonlySet<EntityModel>,
): Included<Inverse>[] {
  const nodes = new Nodes(tracker);
  return [...tracker.inverseHolders]
    .flatMap((model) => nodes.all(model))
    .flatMap((node) =>
      node.model.inverses
        .filter((side) => families.has(rootOf(side.target)) && membersOf(node.entity, side))
        .map((side) => [node, side] as const),
    );
}

/** Groups sides by the filters that were off as they were included. */
function byFilters(
  { sideFilters }: UnitContext,
  sides: readonly Included<Inverse>[],
): [off: readonly string[], sides: Included<Inverse>[]][] {
  const groups = new Map<string, [readonly string[], Included<Inverse>[]]>();
  for (const side of sides) {
    const off = sideFilters.offFor(side[0].entity, side[1]);
    const key = JSON.stringify(off);
    if (!groups.get(key)?.[1].push(side)) groups.set(key, [off, [side]]);
  }
  return [...groups.values()];
}
