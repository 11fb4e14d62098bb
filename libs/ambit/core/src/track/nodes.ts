import { isObject } from '../base/objects.js';
import { flatMapped, type EntityModel, type Owned } from '../model/model.js';
import { eachSnapshot, itemsOf, type Snapshot } from './snapshot.js';

/** What is known of an aggregate, in a unit or in one load of a read scope. */
export interface Root {
  readonly model: EntityModel;
  readonly entity: object;
  readonly snapshot: Snapshot | undefined;
  readonly removed?: boolean;
  readonly outdated?: boolean;
  readonly predatesLock?: boolean;
}

export interface Roots {
  find(model: EntityModel, identity: string): Root | undefined;
  entryOf(entity: object): Root | undefined;
  all(model: EntityModel): Root[];
}

/** An entity, at the place in its aggregate where it is now. */
export interface Node {
  readonly model: EntityModel;
  readonly entity: object;
  readonly snapshot: Snapshot | undefined;
  readonly root: Root;
  readonly owner?: { readonly node: Node; readonly via: Owned };
}

/** Finds entities among some aggregates. It keeps indexes, so it must not outlive a synchronous step. */
export class Nodes {
  private stored: Map<object, Snapshot> | undefined;
  private readonly children = new Map<EntityModel, Map<object, Node>>();
  private readonly searched = new Set<EntityModel>();

  constructor(private readonly roots: Roots) {}

  ofRoot(root: Root): Node {
    return { model: root.model, entity: root.entity, snapshot: root.snapshot, root };
  }

  /** A root or a child, if any of the aggregates has it. */
  find(model: EntityModel, entity: object): Node | undefined {
    const root = this.roots.entryOf(entity);
    if (root || !model.owner) return root && this.ofRoot(root);
    let index = this.children.get(model);
    if (!index) {
      index = new Map(this.all(model).map((node) => [node.entity, node]));
      this.children.set(model, index);
    }
    return index.get(entity);
  }

  isKnown(root: object): boolean {
    return this.roots.entryOf(root) !== undefined;
  }

  /** Every entity of a class or its subclasses. */
  all(model: EntityModel): Node[] {
    const roots = this.roots.all(topOf(model)).map((root) => this.ofRoot(root));
    const nodes = model.owner ? roots.flatMap((node) => this.within(node)) : roots;
    return nodes.filter(({ entity }) => model.modelOf(entity));
  }

  /** An entity, and all that it owns. */
  within(node: Node): Node[] {
    const children = node.model.owned.flatMap((owned) => this.childrenOf(node, owned));
    return [node, ...children.flatMap((child) => this.within(child))];
  }

  childrenOf(node: Node, via: Owned): Node[] {
    const before = node.snapshot?.children[node.model.owned.indexOf(via)];
    return flatMapped(itemsOf(via.read(node.entity)), (entity, index) => {
      const model = isObject(entity) && via.target.modelOf(entity);
      if (!model) return [];
      const same = before?.[index];
      const snapshot = same?.entity === entity ? same : this.snapshotOf(model, entity);
      return [{ model, entity, snapshot, root: node.root, owner: { node, via } }];
    });
  }

  /** For a child that has moved, perhaps from another aggregate. */
  private snapshotOf(model: EntityModel, entity: object): Snapshot | undefined {
    const stored = (this.stored ??= new Map());
    const top = topOf(model);
    if (!this.searched.has(top)) {
      this.searched.add(top);
      for (const { snapshot } of this.roots.all(top))
        if (snapshot) eachSnapshot(snapshot, (each) => stored.set(each.entity, each));
    }
    return stored.get(entity);
  }
}

function topOf(model: EntityModel): EntityModel {
  return model.owner ? topOf(model.owner) : model.family;
}

/** Whether the next load of an aggregate must read it again. */
export function isStale({ outdated, predatesLock }: Root): boolean {
  return outdated === true || predatesLock === true;
}
