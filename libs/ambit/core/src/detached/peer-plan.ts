import { isObject } from '../base/objects.js';
import { show } from '../base/show.js';
import { identityOfValues } from '../model/identity.js';
import {
  at,
  type EntityModel,
  type ForeignKey,
  type Inverse,
  type Links,
  type Property,
  type Reference,
  type Row,
} from '../model/model.js';
import { currentRow } from '../track/current-row.js';
import { membersOf } from '../track/inverse-sides.js';
import type { Node, Root } from '../track/nodes.js';
import { hiddenLinks, pointerOf, pointerTo } from '../track/pointers.js';
import { itemsOf } from '../track/snapshot.js';
import { isStub, stubOf } from '../track/stubs.js';
import { EntityData, itemsAt, keyOf } from './entity-data.js';
import type { MergeHost } from './merge-host.js';
import type { Place } from './place.js';
import type { Changes } from './write-changes.js';

type Relation = Reference | Links | Inverse;

/** An entity whose own columns have been planned. */
export interface Holder {
  readonly node: Node;
  readonly data: EntityData;
  /** The fields that the data changes. */
  readonly row: Row;
  readonly changes: Changes;
  givenFor(property: Property): unknown;
}

/** Plans the aggregates that a relation cascades to. */
interface Cascading {
  edit(root: Root, source: unknown, place: Place, via?: Reference | Links): object;
  create(model: EntityModel, source: unknown, place: Place, via?: Reference | Links): object;
}

/** Another aggregate, as the data names it. */
interface Wanted {
  readonly item: unknown;
  readonly place: Place;
  readonly values: Row;
  /** The item itself, if it has no key. */
  readonly identity: unknown;
}

/** Plans the relations to other aggregates. Only their keys count, unless the mapping cascades. */
export class PeerPlan {
  constructor(
    private readonly host: MergeHost,
    private readonly plan: Cascading,
  ) {}

  fill(holder: Holder): void {
    const { references, links, inverses, conventions } = holder.node.model;
    for (const reference of references)
      if (reference.role === 'peer' && reference.persisted) this.reference(holder, reference);
    for (const relation of links) if (relation.persisted) this.links(holder, relation);
    for (const inverse of conventions ? inverses : []) {
      const { persisted, cascade } = inverse;
      if (persisted && (cascade.insert || cascade.update)) this.inverse(holder, inverse);
    }
  }

  private reference(holder: Holder, reference: Reference): void {
    const { node, data, row, changes } = holder;
    const { fields } = reference;
    const pointer = pointerOf(node, reference);
    const current = identityOf(reference, pointer.values) ?? pointer.given ?? undefined;
    const editedKey = fields.find((field) => row[field] !== undefined);
    const stored = currentRow(node, fields);
    const byColumns = fields.map((field) =>
      row[field] === undefined ? stored[field] : row[field],
    );
    const column = identityOf(reference, byColumns);
    if (editedKey !== undefined && column !== undefined && this.mustCheck(reference)) {
      const place = data.placeOf(at(node.model.fields, editedKey));
      if (this.host.target(reference, byColumns) === null)
        throw notFound(reference, byColumns, place);
    }

    const given = holder.givenFor(reference);
    if (given === undefined) return;
    const place = data.placeOf(reference);
    const [wanted] = this.wanted(reference, given, false, place);
    if (wanted?.identity === current) return void (wanted && this.keep(node, reference, wanted));
    if (!fields.every((field) => node.model.key.includes(field))) place.allowChange();
    const disagrees = fields.some((field, n) => {
      const [text, { canonical }] = [row[field], at(node.model.fields, field)];
      const other = wanted?.values[n];
      return text != null && (other == null || canonical(text) !== canonical(other));
    });
    if (disagrees)
      throw place.invalid('and its key column name different targets. Give one, or both alike');
    if (!wanted && !fields.some((field) => at(node.model.fields, field).nullable))
      throw place.invalid('cannot be null');
    changes.set(reference, wanted ? this.resolve(node, reference, wanted) : null);
  }

  private links(holder: Holder, links: Links): void {
    const { node, data } = holder;
    const given = holder.givenFor(links);
    if (given === undefined) return;
    const wanted = this.wanted(links, given, true, data.placeOf(links));
    const value = links.read(node.entity);
    const [shown, hidden] = [itemsOf(value), hiddenLinks(node, links)].map((items) =>
      byIdentity(links.toTarget, items),
    ) as [Map<unknown, unknown>, Map<unknown, unknown>];
    if (sameKeys(wanted, new Map([...shown, ...hidden]))) {
      for (const each of wanted) this.keep(node, links, each);
      return;
    }
    // The sender may never have seen the links that a filter hides, so those stay.
    const isFiltered = this.mustCheck(links.toTarget);
    if (node.snapshot && (isFiltered || value === undefined)) {
      if (!this.host.hasIncluded(node, links.name)) return;
      for (const [identity, item] of isFiltered ? shown : [])
        if (isStub(item)) wanted.push({ item, identity, values: [], place: data.placeOf(links) });
    }
    const visible = wanted.filter(({ identity }) => !hidden.has(identity));
    this.setMembers(holder, links, visible, shown, true);
  }

  private inverse(holder: Holder, inverse: Inverse): void {
    const { node, data } = holder;
    const given = holder.givenFor(inverse);
    if (given === undefined) return;
    const wanted = this.wanted(inverse, given, inverse.many, data.placeOf(inverse));
    const isLoaded = !node.snapshot || membersOf(node.entity, inverse) !== undefined;
    if (!isLoaded && !this.host.hasIncluded(node, inverse.name)) return;
    const held = byIdentity(foreignKeyOf(inverse), itemsOf(inverse.read(node.entity)));
    this.setMembers(holder, inverse, wanted, held, inverse.many);
  }

  private setMembers(
    { node, data, changes }: Holder,
    relation: Links | Inverse,
    wanted: readonly Wanted[],
    held: ReadonlyMap<unknown, unknown>,
    many: boolean,
  ): void {
    const differs = !sameKeys(wanted, held);
    if (differs) data.placeOf(relation).allowChange();
    const members = new Map<unknown, unknown>();
    for (const each of wanted) {
      const { identity } = each;
      if (members.has(identity)) continue;
      if (held.has(identity)) this.keep(node, relation, each);
      members.set(identity, held.get(identity) ?? this.newcomer(node, relation, each));
    }
    const items = [...members.values()];
    if (differs) changes.set(relation, many ? items : (items[0] ?? null));
  }

  private wanted(relation: Relation, given: unknown, many: boolean, place: Place): Wanted[] {
    const key = foreignKeyOf(relation);
    return itemsAt(given, many, place).map(([item, own]) => {
      const values = keyOf(key, item, own);
      return { item, place: own, values, identity: identityOf(key, values) ?? item };
    });
  }

  /** For a target that the relation has already. */
  private keep(holder: Node, relation: Relation, wanted: Wanted): void {
    if (cascadesUpdate(holder, relation) && hasContent(relation, wanted))
      this.resolve(holder, relation, wanted);
  }

  /** A stored one may be another holder's, so taking it needs a rule for its own reference too. */
  private newcomer(holder: Node, relation: Links | Inverse, wanted: Wanted): object | undefined {
    const member = this.resolve(holder, relation, wanted);
    const isStored = member !== undefined && this.host.tracker.entryOf(member)?.snapshot;
    if (isStored && 'writer' in relation && 'role' in relation.writer)
      wanted.place.at(relation.writer.name).allowChange();
    return member;
  }

  /** What the relation is to hold. It is `undefined` while the store has yet to be asked. */
  private resolve(holder: Node, relation: Relation, wanted: Wanted): object | undefined {
    const { host, plan } = this;
    const { item, place, values, identity } = wanted;
    const key = foreignKeyOf(relation);
    const { target } = key;
    if (isObject(item) && host.tracker.entryOf(item) && target.modelOf(item)) return item;
    const via = 'writer' in relation ? relation.writer : undefined;
    const isWhole = hasContent(relation, wanted);
    const mayCreate = relation.cascade.insert && !target.owner && isWhole;
    if (isObject(identity)) {
      if (mayCreate) return plan.create(target, item, place, via);
      throw place.invalid(`has no key. Add that ${target.name} first, and give its key`);
    }
    const edits = isWhole && cascadesUpdate(holder, relation);
    const mustExist = this.mustCheck(key) || edits || via !== undefined;
    const mustLoad = !target.owner && (mustExist || mayCreate || relation.eager);
    const found = mustLoad ? host.target(key, values) : trackedTarget(host, key, identity);
    if (found === undefined) return undefined;
    const tracked = found && host.tracker.require(target, found);
    if (tracked) return edits ? plan.edit(tracked, item, place, via) : tracked.entity;
    if (mayCreate) return plan.create(target, item, place, via);
    if (mustExist) throw notFound(key, values, place);
    const row: Row = [];
    key.fields.forEach((field, n) => (row[field] = values[n]));
    return stubOf(key, row) as object;
  }

  /** A foreign key would accept a row that the filters hide, such as another tenant's. */
  private mustCheck({ target }: ForeignKey): boolean {
    return !target.owner && this.host.isFiltered(target);
  }
}

function foreignKeyOf(relation: Relation): ForeignKey {
  if ('toTarget' in relation) return relation.toTarget;
  if ('fields' in relation) return relation;
  return { target: relation.target, fields: [], targetFields: relation.target.key };
}

function cascadesUpdate({ model }: Node, relation: Relation): boolean {
  return Boolean(
    model.conventions && relation.cascade.update && !foreignKeyOf(relation).target.owner,
  );
}

function hasContent(relation: Relation, { item, place }: Wanted): boolean {
  const { target, targetFields } = foreignKeyOf(relation);
  return isObject(item) && new EntityData(target, item, place).hasMoreThan(targetFields);
}

function identityOf({ target, targetFields }: ForeignKey, values: Row): string | undefined {
  return identityOfValues(target, targetFields, values);
}

function byIdentity(key: ForeignKey, items: readonly unknown[]): Map<unknown, unknown> {
  return new Map(items.map((item) => [identityOf(key, pointerTo(key, item).values) ?? item, item]));
}

function sameKeys(wanted: readonly Wanted[], held: ReadonlyMap<unknown, unknown>): boolean {
  const identities = new Set(wanted.map(({ identity }) => identity));
  return identities.size === held.size && [...identities].every((each) => held.has(each));
}

function trackedTarget({ tracker }: MergeHost, key: ForeignKey, identity: unknown): object | null {
  const { target, targetFields } = key;
  const isKey = !target.owner && targetFields.join() === target.key.join();
  const tracked = isKey ? tracker.find(target, identity as string) : undefined;
  return tracked && target.modelOf(tracked.entity) ? tracked.entity : null;
}

function notFound({ target }: ForeignKey, values: Row, place: Place): Error {
  const problem = `refers to ${target.name} ${values.map(show).join(', ')}, and there is none`;
  return place.invalid(problem, undefined, 'NOT_FOUND');
}
