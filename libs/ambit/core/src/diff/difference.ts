import { identityOf, idOf, label, show } from '../store/identity.js';
import { at, mapped, type EntityModel, type Row } from '../store/model.js';
import type { RootCheck, RowWrite } from '../store/store.js';
import { isUnchanged, type Snapshot } from '../track/snapshot.js';
import type { Tracked } from '../track/tracker.js';
import { refuseStrays } from './check-relations.js';
import { continueVersions } from './continue-versions.js';
import { diffLinks, linkWrite } from './diff-links.js';
import { Draft, type MissingKey } from './draft.js';
import { invalid, Outline, type Former, type Node } from './outline.js';
import { sweep } from './sweep.js';

const NOTHING: never[] = [];

/** An entity's draft, and the fields that the store gave values to. */
export interface Pending {
  readonly draft: Draft;
  readonly owner: object | undefined;
  readonly returned: number[];
}

/** What must be written to make the store agree with some aggregates. It changes nothing itself. */
export class Difference {
  readonly writes: RowWrite[] = [];
  readonly checks: RootCheck[] = [];
  readonly missing: MissingKey[] = [];
  readonly pending: Pending[] = [];
  /** Each touched aggregate's snapshot once the writes are done; `undefined` if it is removed. */
  readonly next = new Map<Tracked, Snapshot | undefined>();
  readonly written = new Set<Tracked>();

  private hasInverses = false;
  private readonly outline: Outline;
  private readonly claimed = new Set<Snapshot>();
  private readonly vanished = new Map<EntityModel, Map<string | undefined, Former>>();

  constructor(aggregates: readonly Tracked[]) {
    const touched: Tracked[] = [];
    const untouched: Tracked[] = [];
    for (const aggregate of aggregates) {
      const { removed, snapshot } = aggregate;
      (removed || !snapshot || !isUnchanged(snapshot) ? touched : untouched).push(aggregate);
    }
    this.outline = new Outline(touched, untouched);
    this.indexVanished();

    const roots = new Map<Tracked, Pending>();
    for (const [aggregate, node] of this.outline.roots) {
      const position = this.pending.length;
      this.next.set(aggregate, this.visit(node, aggregate, undefined));
      roots.set(aggregate, at(this.pending, position));
    }
    for (const aggregate of touched) {
      const removals = aggregate.snapshot && sweep(aggregate.snapshot, this.claimed, this.missing);
      for (const write of removals ?? []) this.write(aggregate, write);
    }
    for (const aggregate of touched) this.finish(aggregate, roots.get(aggregate));
    continueVersions(this.checks, roots.values());
    if (this.hasInverses) refuseStrays(this.pending, aggregates);
  }

  /** Whether an entity is a root or a child that this difference would insert. */
  inserts(): Set<object> {
    const fresh = this.pending.filter(({ draft }) => !draft.previous);
    return new Set(fresh.map(({ draft }) => draft.node.entity));
  }

  private indexVanished(): void {
    for (const former of this.outline.formers.values()) {
      const { model, entity, row } = former.snapshot;
      if (this.outline.present.has(entity)) continue;
      let byIdentity = this.vanished.get(model);
      if (!byIdentity) this.vanished.set(model, (byIdentity = new Map()));
      byIdentity.set(identityOf(model, row), former);
    }
  }

  private visit(node: Node, aggregate: Tracked, owner: Draft | undefined): Snapshot {
    const { model, entity } = node;
    const draft = owner
      ? this.draftChild(node, aggregate, owner)
      : new Draft(node, aggregate.snapshot, undefined, this.missing);
    const pending: Pending = { draft, owner: owner?.node.entity, returned: [] };
    this.pending.push(pending);
    this.hasInverses ||= model.inverses.length > 0;
    if (draft.previous) this.claimed.add(draft.previous);
    if (owner || !draft.previous) this.writeRow(pending, aggregate, false);

    const children = mapped(node.children, (list) =>
      list.map((child) => this.visit(child, aggregate, draft)),
    );
    const links = mapped(model.links, (relation, index) => {
      const { next, added, dropped } = diffLinks(draft, relation, draft.previous?.links[index]);
      const holder = { entity, aggregate: aggregate.entity };
      for (const row of dropped) this.write(aggregate, linkWrite('delete', relation, holder, row));
      for (const row of added) this.write(aggregate, linkWrite('insert', relation, holder, row));
      return next;
    });
    const { row, cells, references } = draft;
    return { model, entity, row, cells, references, children, links };
  }

  private draftChild(node: Node, aggregate: Tracked, owner: Draft): Draft {
    let former = this.outline.formers.get(node.entity);
    if (!former) {
      const fresh = new Draft(node, undefined, owner, this.missing);
      // A new object with the key of a child that is gone stands for the same row.
      const candidates = this.vanished.get(node.model);
      former = candidates?.get(fresh.identity);
      if (!former || this.claimed.has(former.snapshot)) return fresh;
    }
    if (replaces(owner, former.owner)) return new Draft(node, undefined, owner, this.missing);
    if (former.aggregate !== aggregate) this.written.add(former.aggregate).add(aggregate);
    return new Draft(node, former.snapshot, owner, this.missing);
  }

  private writeRow({ draft, returned }: Pending, aggregate: Tracked, always: boolean): void {
    const { model, entity } = draft.node;
    const before = draft.previous?.row;
    const changed = before ? draft.changedFields(before) : NOTHING;
    const softDelete = before && aggregate.removed && model.deleteDate !== undefined;
    if (before && changed.length === 0 && !always && !softDelete) return;
    if (before && changed.some((field) => model.key.includes(field))) refuseNewKey(draft, before);
    this.write(aggregate, {
      kind: softDelete ? 'soft-delete' : before ? 'update' : 'insert',
      model,
      entity,
      aggregate: aggregate.entity,
      before: before ?? NOTHING,
      after: draft.row,
      changed,
      returned,
    });
  }

  private write(aggregate: Tracked, write: RowWrite): void {
    this.written.add(aggregate);
    this.writes.push(write);
  }

  private finish(aggregate: Tracked, root: Pending | undefined): void {
    const { model, snapshot, held } = aggregate;
    if (aggregate.removed) this.next.set(aggregate, undefined);
    if (!snapshot) return;
    if (root) this.writeRow(root, aggregate, this.written.has(aggregate));
    if (!this.written.has(aggregate)) return;
    const intent = root ? 'update' : 'delete';
    this.checks.push({ model, row: snapshot.row, intent, held });
  }
}

/** Whether a new owner takes the key of one that is deleted, and the old one's children with it. */
function replaces(owner: Draft, { model, row }: Snapshot): boolean {
  return (
    !owner.previous &&
    owner.node.model.family === model.family &&
    owner.identity === identityOf(model, row)
  );
}

function refuseNewKey(draft: Draft, before: Row): void {
  const { model, entity, via } = draft.node;
  const { children, links } = draft.previous as Snapshot;
  const leaf = children.every((list) => !list.length) && links.every(({ rows }) => !rows.length);
  if (via && leaf) return;
  throw invalid(
    model,
    `The key of ${model.name} ${show(idOf(model, before))} would change, to that of ` +
      `${label(model, entity)}. Only a child with no children of its own can take a new key. ` +
      'Remove it and add a new one instead.',
  );
}
