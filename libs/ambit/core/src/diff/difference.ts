import { show } from '../base/show.js';
import { identityOf, idOf, label } from '../model/identity.js';
import { NONE, type EntityModel, type Row } from '../model/model.js';
import type { RootCheck } from '../port/store.js';
import { isUnchanged, Snapshot, type LinksSnapshot } from '../track/snapshot.js';
import type { Tracked } from '../track/tracked.js';
import { continueVersions } from './continue-versions.js';
import { diffLinks, linkWrite } from './diff-links.js';
import { DraftWrite, type PlannedWrite } from './draft-write.js';
import { Draft, type MissingKey } from './draft.js';
import { invalid, Outline, type Former, type OutlineNode } from './outline.js';
import { noteFormerRow } from './reclaim.js';
import { sweep } from './sweep.js';

/** What must be written to make the store agree with some aggregates. It changes nothing itself. */
export class Difference {
  readonly writes: PlannedWrite[] = [];
  readonly checks: RootCheck[] = [];
  readonly missing: MissingKey[] = [];
  readonly drafts: Draft[] = [];
  /** Each touched aggregate's snapshot once the writes are done; `undefined` if it is removed. */
  readonly next = new Map<Tracked, Snapshot | undefined>();
  readonly written = new Set<Tracked>();
  /** What stays stored of the removed aggregates that are only marked as deleted. */
  readonly softDeleted = new Map<Tracked, Snapshot | undefined>();
  /** Whether any draft is of a class with an inverse side. */
  hasInverses = false;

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

    const storedRoots = new Map<Tracked, Draft>();
    this.outline.roots.forEach((node, aggregate) => {
      const draft = new Draft(node, aggregate.snapshot, undefined, this.missing);
      if (aggregate.snapshot) storedRoots.set(aggregate, draft);
      this.next.set(aggregate, this.visit(draft, aggregate));
    });
    for (const aggregate of touched) this.sweep(aggregate);
    for (const aggregate of touched) this.finish(aggregate, storedRoots);
    continueVersions(this.checks, this.drafts);
  }

  /** Whether an entity is a root or a child that this difference would insert. */
  inserts(): Set<object> {
    const fresh = this.drafts.filter(({ previous }) => !previous);
    return new Set(fresh.map(({ node }) => node.entity));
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

  private sweep(aggregate: Tracked): void {
    const { snapshot, removed } = aggregate;
    if (!snapshot || (!removed && snapshot.children.length === 0)) return;
    const { claimed, missing, outline } = this;
    sweep(snapshot, {
      claimed,
      missing,
      present: outline.present,
      write: (write) => this.write(aggregate, write),
      keep: (child, via, fate) => {
        const draft = new Draft(outline.surveyKept(child, via), child, undefined, missing);
        draft.leaveOwner(via, fate === 'nullify' ? via.removal.nullified : NONE);
        this.visit(draft, aggregate);
      },
    });
  }

  private visit(draft: Draft, aggregate: Tracked): Snapshot {
    const { node, previous, row, cells, references } = draft;
    const { model, entity } = node;
    this.drafts.push(draft);
    this.hasInverses ||= model.inverses.length > 0;
    if (previous) this.claimed.add(previous);
    if (previous && node.via && node.state !== 'held') noteFormerRow(previous);
    if (node.via || !previous) this.writeRow(draft, aggregate, false);
    const children = node.children.length > 0 ? this.visitChildren(draft, aggregate) : NONE;
    const links = model.links.length > 0 ? this.visitLinks(draft, aggregate) : NONE;
    return new Snapshot(model, entity, row, cells, references, children, links);
  }

  private visitChildren(owner: Draft, aggregate: Tracked): Snapshot[][] {
    return owner.node.children.map((list) =>
      list.map((child) => this.visit(this.draftChild(child, aggregate, owner), aggregate)),
    );
  }

  private visitLinks(draft: Draft, aggregate: Tracked): LinksSnapshot[] {
    const { model, entity } = draft.node;
    const holder = { entity, aggregate: aggregate.entity };
    return model.links.map((relation, index) => {
      const { next, added, dropped } = diffLinks(draft, relation, draft.previous?.links[index]);
      for (const row of dropped) this.write(aggregate, linkWrite('delete', relation, holder, row));
      for (const row of added) this.write(aggregate, linkWrite('insert', relation, holder, row));
      return next;
    });
  }

  private draftChild(node: OutlineNode, aggregate: Tracked, owner: Draft): Draft {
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
    return new Draft(node, former.snapshot, owner, this.missing, former.owner);
  }

  private writeRow(draft: Draft, aggregate: Tracked, always: boolean): void {
    const { model, state } = draft.node;
    const before = draft.previous?.row;
    const changed = before ? draft.changedFields(before) : NONE;
    const softDelete = before && state === 'soft-delete' && model.deleteDate !== undefined;
    if (before && changed.length === 0 && !always && !softDelete) return;
    if (before) refuseNewKey(draft, before, changed);
    const kind = softDelete ? 'soft-delete' : before ? 'update' : 'insert';
    const former = draft.owner && draft.previous && this.outline.formers.get(draft.previous.entity);
    const movedFrom =
      former && former.aggregate !== aggregate ? former.aggregate.entity : undefined;
    this.write(aggregate, new DraftWrite(kind, draft, aggregate.entity, changed, movedFrom));
  }

  private write(aggregate: Tracked, write: PlannedWrite): void {
    this.written.add(aggregate);
    this.writes.push(write);
  }

  private finish(aggregate: Tracked, storedRoots: ReadonlyMap<Tracked, Draft>): void {
    const { model, snapshot, held } = aggregate;
    if (aggregate.removed) {
      if (storedRoots.has(aggregate)) this.softDeleted.set(aggregate, this.next.get(aggregate));
      this.next.set(aggregate, undefined);
    }
    if (!snapshot) return;
    const root = storedRoots.get(aggregate);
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

function refuseNewKey(draft: Draft, before: Row, changed: readonly number[]): void {
  const { model, entity, via } = draft.node;
  if (!changed.some((field) => model.key.includes(field))) return;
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
