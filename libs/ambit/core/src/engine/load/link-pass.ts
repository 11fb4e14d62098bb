import { isObject } from '../../base/objects.js';
import {
  at,
  flatMapped,
  NONE,
  topName,
  type ForeignKey,
  type Inverse,
  type Links,
  type Reference,
} from '../../model/model.js';
import { joinOf, relationsOf, type RelationJoin, type Relation } from '../../model/relation.js';
import type { PathStep } from '../../query/paths.js';
import { membersOf, setMembers } from '../../track/inverse-sides.js';
import { isStale, Nodes, type Node } from '../../track/nodes.js';
import {
  hiddenLinks,
  indexOf,
  isEdited,
  pointerOf,
  pointerTo,
  storedLinks,
  type Pointer,
} from '../../track/pointers.js';
import { itemsOf, setItems } from '../../track/snapshot.js';
import { stubOf } from '../../track/stubs.js';
import type { Graph } from './graph.js';
import { eagerRelationsOf } from './includes.js';
import type { Supply } from './supply.js';
import { Targets } from './targets.js';

/**
 * Sets the relations that the rows read so far allow, and notes the rest as needed. It is
 * synchronous and can be repeated. A snapshot changes with its object, so nothing counts as an edit.
 */
export class LinkPass {
  readonly nodes: Nodes;
  /** The entities that have a relation which is still to be read. */
  readonly waiting = new Set<Node>();
  private readonly targets: Targets;

  constructor(
    private readonly graph: Graph,
    supply: Supply,
  ) {
    graph.prepare();
    this.nodes = new Nodes(graph.roots);
    this.targets = new Targets(graph, supply, this.nodes);
  }

  follow(holders: readonly Node[], steps: readonly PathStep[]): void {
    for (const { name, below } of steps) {
      const reached = new Map<object, Node>();
      for (const [model, group] of byModel(holders)) {
        const relation = relationsOf(model).find((other) => other.name === name);
        for (const node of relation ? this.set(group, relation, below, false) : NONE)
          if (below.length > 0) reached.set(node.entity, node);
      }
      this.follow([...reached.values()], below);
    }
  }

  followEager(holders: readonly Node[]): void {
    for (const [model, group] of byModel(holders))
      for (const relation of eagerRelationsOf(model)) this.set(group, relation, NONE, true);
  }

  /** Gives the entities that the relation leads to. The holders are of one class. */
  private set(
    holders: Node[],
    relation: Relation,
    steps: readonly PathStep[],
    eager: boolean,
  ): Node[] {
    if ('removal' in relation)
      return flatMapped(holders, (node) => this.nodes.childrenOf(node, relation));
    const join = joinOf(at(holders, 0).model, relation);
    if (!join) return holders.flatMap((node) => this.setOwner(node, relation as Reference));
    if ('writer' in relation) return this.setInverse(holders, relation, join, steps);
    return flatMapped(holders, (node) =>
      'role' in relation
        ? this.setReference(node, relation, join, steps)
        : this.setLinks(node, relation, join, steps, eager),
    );
  }

  private setOwner(node: Node, reference: Reference): Node[] {
    if (node.owner?.via.reference.name !== reference.name) return NONE;
    if (pointerOf(node, reference).given === undefined)
      point(node, reference, node.owner.node.entity, true);
    return [node.owner.node];
  }

  private setReference(
    node: Node,
    reference: Reference,
    join: RelationJoin,
    steps: readonly PathStep[],
  ): Node[] {
    const pointer = pointerOf(node, reference);
    const target = this.resolve(node, reference, pointer, join, steps);
    const isStored = pointer.given === undefined;
    if (target) point(node, reference, target.entity, isStored);
    else if (target === null && isStored) {
      const row = node.snapshot?.row.slice() ?? [];
      reference.fields.forEach((field, n) => (row[field] = pointer.values[n]));
      const stub = stubOf(reference, row);
      // On a new entity a null would be an edit, which keeps the column from its default.
      if (stub || node.snapshot) point(node, reference, stub, true);
    }
    return target ? [target] : NONE;
  }

  /** An eager relation keeps the stubs of what the filters hide. Any other leaves them out. */
  private setLinks(
    node: Node,
    links: Links,
    join: RelationJoin,
    steps: readonly PathStep[],
    eager: boolean,
  ): Node[] {
    const { model, entity, snapshot } = node;
    const before = storedLinks(node, links);
    const held = itemsOf(links.read(entity));
    const hasEdits = isEdited(node, links);
    const hidden = hasEdits ? NONE : hiddenLinks(node, links);
    const found = new Map<unknown, Node | null | undefined>();
    const stored = new Set(before?.targets);
    for (const item of [...held, ...hidden]) {
      const pointer = pointerTo(links.toTarget, item);
      const from = stored.has(item) ? { values: pointer.values } : pointer;
      found.set(item, this.resolve(node, links.toTarget, from, join, steps));
    }
    const reached = [...found.values()].flatMap((target) => target ?? []);
    if ([...found.values()].includes(undefined)) return reached;
    const replaced = (items: readonly unknown[]): unknown[] => [
      ...items.flatMap((item) => {
        const target = found.get(item);
        return target === null && stored.has(item) && !eager ? [] : [target?.entity ?? item];
      }),
      ...hidden.flatMap((stub) => found.get(stub)?.entity ?? []),
    ];
    const items = replaced(held);
    if (links.read(entity) === undefined) links.write(entity, items);
    else setItems(links, entity, items, true);
    if (snapshot && before && !(before.isAbsent && hasEdits))
      snapshot.links[model.links.indexOf(links)] = {
        rows: before.rows,
        targets: replaced(before.targets),
      };
    return reached;
  }

  private setInverse(
    holders: Node[],
    inverse: Inverse,
    join: RelationJoin,
    steps: readonly PathStep[],
  ): Node[] {
    const sides = this.targets.pointingAt(holders, inverse, join, steps);
    holders.forEach((holder, n) => {
      const { entity } = holder;
      const { members, isWhole } = at(sides, n);
      if (!isWhole) return void this.waiting.add(holder);
      const [value, before] = [inverse.read(entity), membersOf(entity, inverse)];
      // An assigned value replaces what is stored, but not what this unit pointed here since.
      const isAssigned = (inverse.lazy || inverse.replaces) && value !== undefined && !before;
      const own = isAssigned ? members.filter((node) => !isEdited(node, inverse.writer)) : members;
      const shown = inverse.many ? own : own.slice(0, 1);
      const now = new Map(shown.map((node) => [node.entity, node.root.entity]));
      const added = itemsOf(value).filter(
        (item) => !before?.has(item as object) && !now.has(item as object),
      );
      const items = inverse.many || added.length === 0 ? [...now.keys(), ...added] : added;
      if (value === undefined) inverse.write(entity, inverse.many ? items : (items[0] ?? null));
      else if (!isAssigned) setItems(inverse, entity, items, inverse.many);
      setMembers(entity, inverse, now);
      this.graph.noteInverse(holder, inverse);
    });
    return sides.flatMap(({ members }) => members);
  }

  /** What the application put in a relation stays there, unless it is no more than a key. */
  private resolve(
    holder: Node,
    key: ForeignKey,
    { given, values }: Pointer,
    join: RelationJoin,
    steps: readonly PathStep[],
  ): Node | null | undefined {
    if (isObject(given)) {
      const known = this.nodes.find(key.target, given);
      // Asking for one that is stale has it read again.
      if (known && isStale(known.root) && this.targets.of(join, values, steps) === undefined)
        this.waiting.add(holder);
      if (known) return known;
      if (!isKeyOnly(key, given)) {
        const model = key.target.modelOf(given);
        return model ? this.nodes.ofRoot({ model, entity: given, snapshot: undefined }) : null;
      }
    }
    const target = this.targets.of(join, values, steps);
    if (target === undefined) this.waiting.add(holder);
    return target;
  }
}

function point(node: Node, reference: Reference, target: object | null, isStored: boolean): void {
  const { entity, snapshot } = node;
  reference.write(entity, target);
  if (snapshot && isStored) snapshot.references[indexOf(node, reference)] = reference.read(entity);
}

function isKeyOnly({ target, targetFields }: ForeignKey, object: object): boolean {
  const names = targetFields.map((field) => topName(at(target.fields, field)));
  return (
    Object.isFrozen(object) ||
    Object.entries(object).every(([name, value]) => value === undefined || names.includes(name))
  );
}

function byModel(nodes: readonly Node[]): Map<Node['model'], Node[]> {
  const groups = new Map<Node['model'], Node[]>();
  for (const node of nodes) if (!groups.get(node.model)?.push(node)) groups.set(node.model, [node]);
  return groups;
}
