import { identityOf } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Loaded } from '../../port/store.js';
import { hydrate, snapshotOf, type Hydrated } from '../../track/hydrate.js';
import type { Root, Roots } from '../../track/nodes.js';
import { sideTable } from '../../track/side-table.js';
import type { Graph } from './graph.js';

/** What each frozen entity that has lazy relations was built from. */
export const lazyHolders = sideTable<Hydrated>();

export function noteLazyHolders(entities: readonly Hydrated[]): void {
  for (const each of entities) {
    if (each.model.lazy.length > 0) lazyHolders.set(each.entity, each);
    for (const children of each.children) noteLazyHolders(children);
  }
}

export function slot(model: EntityModel, identity: string | undefined): string {
  return `${model.family.name}\0${identity}`;
}

/** The aggregates of one load in a read scope. Within it, one row is one object. */
export class FrozenGraph implements Graph, Roots {
  readonly roots = this;
  private readonly bySlot = new Map<string, Root>();
  private readonly byEntity = new Map<object, Root>();
  private filed = 0;

  /** @param underWay The aggregates of the loads whose listeners have started this one. */
  constructor(
    private readonly built: Hydrated[],
    private readonly underWay: ReadonlyMap<string, Hydrated>,
  ) {}

  find(model: EntityModel, identity: string | undefined): Root | undefined {
    this.fileRest();
    const name = slot(model, identity);
    const outer = this.underWay.get(name);
    return this.bySlot.get(name) ?? (outer && this.file(outer));
  }

  entryOf(entity: object): Root | undefined {
    this.fileRest();
    const known = this.byEntity.get(entity);
    const holder = known ? undefined : lazyHolders.get(entity);
    return known ?? (holder && rootFor(holder));
  }

  all({ family }: EntityModel): Root[] {
    this.fileRest();
    return [...this.bySlot.values()].filter(({ model }) => model.family === family);
  }

  accept(loaded: Loaded): void {
    const { model, row } = loaded;
    if (!this.find(model, identityOf(model, row))) this.built.push(hydrate(loaded));
  }

  visibility(): () => boolean {
    return () => true;
  }

  prepare(): void {}

  noteInverse(): void {}

  private fileRest(): void {
    while (this.filed < this.built.length) this.file(this.built[this.filed++] as Hydrated);
  }

  private file(aggregate: Hydrated): Root {
    const root = rootFor(aggregate);
    const name = slot(root.model, identityOf(root.model, aggregate.row));
    this.byEntity.set(root.entity, root);
    if (!this.bySlot.has(name)) this.bySlot.set(name, root);
    return root;
  }
}

function rootFor(hydrated: Hydrated): Root {
  return { model: hydrated.model, entity: hydrated.entity, snapshot: snapshotOf(hydrated) };
}
