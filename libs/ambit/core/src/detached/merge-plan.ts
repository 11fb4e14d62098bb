import { invalidOption } from '../api/validate-options.js';
import { identityOf } from '../model/identity.js';
import {
  NONE,
  topName,
  type EntityModel,
  type Links,
  type Owned,
  type Property,
  type Reference,
  type Row,
} from '../model/model.js';
import { relationsOf } from '../model/relation.js';
import { currentRow } from '../track/current-row.js';
import { Nodes, type Node, type Root } from '../track/nodes.js';
import { itemsOf, sameItems } from '../track/snapshot.js';
import { EntityData, itemsAt } from './entity-data.js';
import { checkVersion, classNamedBy, refuseOtherKinds } from './identify.js';
import type { MergeHost } from './merge-host.js';
import { PeerPlan } from './peer-plan.js';
import type { Place, Setter } from './place.js';
import { changed } from './values.js';
import { writeChanges, type Changes } from './write-changes.js';

/** The relation by which an entity points back at its holder. Where the data puts it decides that. */
export type Via = Reference | Links | undefined;

/** What data would change in some aggregates. Making it changes nothing, so bad data leaves no trace. */
export class MergePlan {
  /** The tracked aggregates that `apply` changes. */
  readonly roots = new Set<Root>();
  private readonly steps: (() => void)[] = [];
  private readonly calls: (() => void)[] = [];
  private readonly nodes: Nodes;
  private readonly peers: PeerPlan;

  constructor(private readonly host: MergeHost) {
    this.nodes = new Nodes(host.tracker);
    this.peers = new PeerPlan(host, this);
  }

  apply(): void {
    for (const step of [...this.steps, ...this.calls]) step();
  }

  /** Plans the edit of a tracked aggregate. */
  edit(root: Root, source: unknown, place: Place, via?: Via): object {
    return this.existing(this.nodes.ofRoot(root), source, place, via);
  }

  /** Plans a new entity. */
  create(declared: EntityModel, source: unknown, place: Place, via?: Via): object {
    const family = this.host.familyOf(declared);
    const given = new EntityData(declared, source, place);
    const model = classNamedBy(given, family) ?? declared;
    const data = model === declared ? given : new EntityData(model, source, place);
    refuseOtherKinds(data, family);
    checkVersion(data, undefined);
    const entity = model.create();
    for (const owned of model.owned)
      if (owned.read(entity) === undefined) owned.write(entity, owned.many ? [] : null);
    for (const links of model.conventions ? NONE : model.links)
      if (links.read(entity) === undefined) links.write(entity, []);
    this.fill(this.nodes.ofRoot({ model, entity, snapshot: undefined }), data, via, true);
    return entity;
  }

  private existing(node: Node, source: unknown, place: Place, via: Via): object {
    const { model, entity, snapshot } = node;
    if (source === entity) return entity;
    const named = classNamedBy(
      new EntityData(model.family, source, place),
      this.host.familyOf(model),
    );
    if (named && named !== model)
      throw place.invalid(`is stored as a ${model.name}, and cannot become a ${named.name}`);
    const data = new EntityData(model, source, place);
    checkVersion(data, snapshot?.row);
    this.fill(node, data, via, false);
    return entity;
  }

  private fill(node: Node, data: EntityData, via: Via, isNew: boolean): void {
    const { model, entity } = node;
    const planned = this.calls.length;
    const changes: Changes = new Map();
    const handed = this.handOver(entity, data);
    const givenFor = (property: Property): unknown =>
      handed.has(topName(property)) || property.name === via?.name
        ? undefined
        : data.read(property);

    const row: Row = [];
    model.fields.forEach((field, index) => {
      const given = isWritable(model, index, via, isNew) ? givenFor(field) : undefined;
      if (given === undefined) return;
      if (given === null && isNew && field.generated && !field.nullable) return;
      const place = data.placeOf(field);
      const next = changed(field, given, field.read(entity), place);
      if (!next) return;
      const { rule } = place;
      if (!model.key.includes(index)) place.allowChange();
      if (typeof rule === 'object')
        throw invalidOption(`rules.${field.name}`, rule, 'true or a function, as it is one column');
      if (typeof rule === 'function') return void this.calls.push(() => rule(next.value, entity));
      changes.set(field, next.value);
      row[index] = next.text;
    });
    for (const owned of model.owned) {
      const given = givenFor(owned);
      if (given !== undefined) this.children(node, owned, given, data.placeOf(owned), changes);
    }
    this.peers.fill({ node, data, row, changes, givenFor });

    if (changes.size > 0) this.steps.push(() => writeChanges(model, entity, changes));
    if (!isNew && (changes.size > 0 || this.calls.length > planned)) this.roots.add(node.root);
  }

  /** Gives the rules' functions all that is not a column's value, and refuses unknown names. */
  private handOver(entity: object, data: EntityData): Set<string> {
    const { model, source, place, unmapped } = data;
    const handed = new Set<string>();
    if (place.rule === true) return handed;
    const hand = (rule: Setter, value: unknown): unknown =>
      value !== undefined && this.calls.push(() => rule(value, entity));
    const discriminator = model.fields[model.discriminator ?? -1]?.name;
    for (const name of unmapped) {
      const [own, value] = [place.at(name), Reflect.get(source, name) as unknown];
      if (typeof own.rule === 'function') hand(own.rule, value);
      else if (value !== undefined && name !== discriminator && !Object.hasOwn(entity, name))
        own.allowChange();
    }
    const embedded = model.fields.filter(({ name }) => name.includes('.'));
    for (const name of new Set([...embedded, ...relationsOf(model)].map(topName))) {
      const { rule } = place.at(name);
      if (typeof rule !== 'function') continue;
      hand(rule, Reflect.get(source, name));
      handed.add(name);
    }
    return handed;
  }

  private children(node: Node, owned: Owned, given: unknown, place: Place, changes: Changes): void {
    const { target, many, reference } = owned;
    const via = reference.role === 'owner' ? reference : undefined;
    const fields = target.key.filter((field) => !via?.fields.includes(field));
    const held = this.nodes.childrenOf(node, owned);
    const known = new Map<unknown, Node>();
    for (const child of held) {
      known.set(child.entity, child);
      known.set(identityOf(target, currentRow(child, fields), fields) ?? child, child);
    }
    const seen = new Set<string>();
    const children = itemsAt(given, many, place).map(([item, own]) => {
      const identity = identityOf(target, new EntityData(target, item, own).row(fields), fields);
      if (identity !== undefined && seen.size === seen.add(identity).size)
        throw own.invalid('has the same key as an earlier one');
      const only = many || identity !== undefined ? undefined : held[0];
      const child = known.get(item) ?? known.get(identity) ?? only;
      if (child) return this.existing(child, item, own, via);
      own.allowChange();
      return this.create(target, item, own, via);
    });
    const now = itemsOf(owned.read(node.entity));
    if (sameItems(now, children)) return;
    // All that is left to differ with as many children is their order, which is not stored.
    if (!place.rule && now.length === children.length) return;
    place.allowChange();
    changes.set(owned, many ? children : (children[0] ?? null));
  }
}

/** Whether data has a say in a field. Ambit or the database keeps the others. */
function isWritable(model: EntityModel, index: number, via: Via, isNew: boolean): boolean {
  const field = model.fields[index];
  if (!field || field.virtual || field.generated === 'always' || index === model.discriminator)
    return false;
  if (via && 'fields' in via && via.fields.includes(index)) return false;
  if (model.key.includes(index)) return isNew;
  if (model.references.some(({ role, fields }) => role !== 'peer' && fields.includes(index)))
    return false;
  return isNew ? field.insertable : field.updatable;
}
