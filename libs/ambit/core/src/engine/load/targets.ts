import { identityOf, identityOfValues } from '../../model/identity.js';
import { at, NONE, type EntityModel, type Inverse, type Row } from '../../model/model.js';
import type { RelationJoin } from '../../model/relation.js';
import type { PathStep } from '../../query/paths.js';
import { rootOf } from '../../query/pending.js';
import { isStale, type Node, type Nodes, type Root } from '../../track/nodes.js';
import { isEdited, pointersOf, valuesOf } from '../../track/pointers.js';
import type { Graph } from './graph.js';
import type { Supply } from './supply.js';

/** Finds the entities that relations lead to, through the identity map and the filters. */
export class Targets {
  private readonly filters = new Map<EntityModel, (root: Root) => boolean>();
  private readonly visible = new Map<Root, boolean>();

  constructor(
    private readonly graph: Graph,
    private readonly supply: Supply,
    private readonly nodes: Nodes,
  ) {}

  /** The target of a foreign key: `null` if there is none to see, and `undefined` until it is read. */
  of(join: RelationJoin, values: Row, steps: readonly PathStep[]): Node | null | undefined {
    const { target, theirs } = join;
    const key = target.key.map((field) => values[theirs.indexOf(field)]);
    const identity = target.owner ? undefined : identityOfValues(target, target.key, key);
    const known = identity === undefined ? undefined : this.graph.roots.find(target, identity);
    if (known && !isStale(known)) return this.shown(target, this.nodes.ofRoot(known)) ?? null;
    const found = this.stored(join, values, steps);
    return found && (found[0] ?? null);
  }

  /** The entities that point at each holder now, and whether the stored ones are among them yet. */
  pointingAt(
    holders: readonly Node[],
    inverse: Inverse,
    join: RelationJoin,
    steps: readonly PathStep[],
  ): { members: Node[]; isWhole: boolean }[] {
    const { holder: model, own, target } = join;
    const keys = holders.map((holder) => valuesOf(holder, own));
    const stored = holders.map(({ snapshot }, n) =>
      snapshot ? this.stored(join, at(keys, n), steps) : NONE,
    );
    const pointing = new Map<unknown, Node[]>();
    for (const node of this.nodes.all(target)) {
      for (const { values, given } of pointersOf(node, inverse.writer)) {
        const to = identityOfValues(model, own, values) ?? given;
        if (to != null && !pointing.get(to)?.push(node)) pointing.set(to, [node]);
      }
    }
    const hasSpellings = own.some((field) => at(model.fields, field).nondeterministic);
    return holders.map(({ entity }, n) => {
      const now = [identityOfValues(model, own, at(keys, n)), entity].flatMap(
        (to) => pointing.get(to) ?? [],
      );
      const stays = new Set(now.map((node) => node.entity));
      const kept = (stored[n] ?? []).filter(
        (node) => stays.has(node.entity) || (hasSpellings && !isEdited(node, inverse.writer)),
      );
      // One that is still stale was not among the stored ones, so its key is no longer this.
      const hasLeft = (node: Node): boolean =>
        isStale(node.root) && !isEdited(node, inverse.writer);
      const all = [...kept, ...now.filter((node) => !hasLeft(node) && this.shown(target, node))];
      const members = [...new Map(all.map((node) => [node.entity, node])).values()];
      return { members, isWhole: stored[n] !== undefined };
    });
  }

  shown(model: EntityModel, node: Node): Node | undefined {
    const { root } = node;
    let isVisible = this.visible.get(root);
    if (isVisible === undefined) {
      const family = rootOf(root.model);
      if (!this.filters.has(family)) this.filters.set(family, this.graph.visibility(family));
      this.visible.set(root, (isVisible = this.filters.get(family)?.(root) === true));
    }
    return isVisible && model.modelOf(node.entity) ? node : undefined;
  }

  private stored(join: RelationJoin, values: Row, steps: readonly PathStep[]): Node[] | undefined {
    const identities = this.supply.targetsOf(join, values, steps);
    return identities
      ?.map((identity) => this.locate(join.target, identity))
      .filter((node) => node !== undefined);
  }

  private locate(model: EntityModel, identity: string): Node | undefined {
    const { graph, nodes } = this;
    const loaded = this.supply.aggregateOf(model, identity);
    if (loaded) graph.accept(loaded);
    const rootIdentity = model.owner ? loaded && identityOf(loaded.model, loaded.row) : identity;
    const root =
      rootIdentity === undefined ? undefined : graph.roots.find(rootOf(model), rootIdentity);
    // It has changed since it was read, and the filters now keep it back.
    if (!root || (isStale(root) && !loaded)) return undefined;
    const isWanted = ({ snapshot }: Node): boolean =>
      snapshot?.model.family === model.family && identityOf(model, snapshot.row) === identity;
    const node = model.owner ? nodes.within(nodes.ofRoot(root)).find(isWanted) : nodes.ofRoot(root);
    return node && this.shown(model, node);
  }
}
