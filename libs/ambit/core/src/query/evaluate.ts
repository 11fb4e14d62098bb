import { compareJson, inRange, jsonAt, matcher, searcher } from '@ambit/domain/internal';
import { identityOf, joinKey } from '../model/identity.js';
import { at, isJson, type EntityModel, type Field, type Owned, type Row } from '../model/model.js';
import {
  holderOf,
  targetOf,
  type FieldPath,
  type FieldTest,
  type JsonPath,
  type Predicate,
  type RelatedTest,
  type RowTest,
  type Selection,
  type Sort,
  type Hop,
} from '../model/predicate.js';
import type { Loaded } from '../port/store.js';
import { valueOrderOf, type ValueOrder } from './value-order.js';

/** Gives the stored entities whose fields equal those of a row, as a test joins them. */
export type Join = (from: Loaded, test: RelatedTest) => readonly Loaded[];

type Value = Row[number];

/**
 * Evaluates a predicate on stored rows, with the answer that PostgreSQL gives.
 * @param join Needed if the predicate leaves the aggregate.
 */
export function rowMatcher(
  model: EntityModel,
  predicate: Predicate,
  join?: Join,
): (found: Loaded) => boolean {
  return matcher<RowTest, Loaded>(predicate, (test) => {
    if (test.kind === 'child' || test.kind === 'related') {
      const follow = follower(test, join);
      return (found) => follow(found) !== undefined;
    }
    if (test.kind === 'across') {
      const [left, right] = [pathReader(test.left, join), pathReader(test.right, join)];
      const [ours, theirs] = [orderAt(model, test.left), orderAt(model, test.right)];
      return (found) => {
        const [a, b] = [left(found), right(found)];
        if (a == null || b == null) return false;
        return inRange(test.operator, ours.compare(ours.normal(a) ?? a, theirs.normal(b) ?? b));
      };
    }
    if (test.kind === 'json') {
      const read = ({ field, keys }: JsonPath, row: Row): unknown =>
        jsonIn(at(model.fields, field), row[field], keys);
      return ({ row }) => test.accepts(read(test, row), test.other && read(test.other, row));
    }
    if (test.kind === 'link') {
      const { junction } = test.links;
      const parts = test.shown && join ? [test.where, test.shown] : [test.where];
      const accepts = rowMatcher(junction, { kind: 'and', parts }, join);
      return ({ model: actual, links }) =>
        (links[indexOf(actual.links, test.links)] ?? []).some((row) =>
          accepts({ model: junction, row, children: [], links: [] }),
        );
    }
    const accepts = textMatcher(model, test);
    return ({ row }) => {
      const stored = row[test.field];
      return stored == null ? test.kind === 'null' : accepts(stored, row);
    };
  });
}

/** Orders rows as PostgreSQL does for a selection. */
export function rowComparator(
  model: EntityModel,
  order: readonly Sort[],
): (a: Row, b: Row) => number {
  return comparator(
    model,
    order,
    ({ field }) =>
      (row: Row) =>
        row[field],
  );
}

/** Runs a selection, but for its lock, on the stored aggregates of its family. */
export function selectRows(stored: Iterable<Loaded>, selection: Selection, join?: Join): Loaded[] {
  const { model, where, except, order, limit = Infinity, offset } = selection;
  const excluded = new Set<string | undefined>(except.map(joinKey));
  return [...stored]
    .filter((found) => isKindOf(found.model, model) && !excluded.has(identityOf(model, found.row)))
    .filter(rowMatcher(model, where, join))
    .sort(comparator(model, order, (sort) => pathReader(sort, join)))
    .slice(offset, offset + limit);
}

function comparator<T>(
  model: EntityModel,
  order: readonly Sort[],
  readerOf: (sort: Sort) => (item: T) => Value,
): (a: T, b: T) => number {
  const comparators = order.map((sort) => {
    const compare = sort.keys ? jsonOrder(model, sort, sort.keys) : storedOrder(model, sort);
    const read = readerOf(sort);
    return (a: T, b: T): number =>
      sort.descending ? compare(read(b), read(a)) : compare(read(a), read(b));
  });
  return (a, b) => comparators.reduce((result, next) => result || next(a, b), 0);
}

function storedOrder(model: EntityModel, sort: Sort): (a: Value, b: Value) => number {
  const { normal, compare } = orderAt(model, sort);
  return (a, b) =>
    a == null || b == null
      ? Number(a == null) - Number(b == null)
      : compare(normal(a) ?? a, normal(b) ?? b);
}

function jsonOrder(
  model: EntityModel,
  sort: Sort,
  keys: readonly string[],
): (a: Value, b: Value) => number {
  const field = at(holderOf(model, sort).fields, sort.field);
  const parsed = new Map<Value, unknown>();
  const read = (stored: Value): unknown => {
    if (!parsed.has(stored)) parsed.set(stored, jsonIn(field, stored, keys));
    return parsed.get(stored);
  };
  return (a, b) => compareJson(read(a), read(b));
}

function jsonIn(field: Field, stored: Value, keys: readonly string[]): unknown {
  if (stored == null) return null;
  return jsonAt(isJson(field) ? JSON.parse(stored) : field.decode(stored), keys);
}

/** Gives the first entity that a hop leads to. */
function follower(hop: Hop, join: Join | undefined): (from: Loaded) => Loaded | undefined {
  const accepts = rowMatcher(targetOf(hop), hop.where, join);
  if (hop.kind === 'child') return (from) => childrenOf(from, hop.owned).find(accepts);
  if (!join) throw new TypeError(`Only a store can follow a relation to ${hop.target.name}.`);
  const { target, ownedBy } = hop;
  const owns = (owner: Loaded, { model, row }: Loaded): boolean =>
    !ownedBy ||
    childrenOf(owner, ownedBy).some((own) => identityOf(model, own.row) === identityOf(model, row));
  return (from) =>
    join(from, hop).find((far) => isKindOf(far.model, target) && owns(far, from) && accepts(far));
}

function pathReader(
  { field, via = [] }: FieldPath,
  join: Join | undefined,
): (from: Loaded) => Value {
  const hops = via.map((hop) => follower(hop, join));
  return (from) =>
    hops.reduce<Loaded | undefined>((near, follow) => near && follow(near), from)?.row[field];
}

function childrenOf({ model, children }: Loaded, owned: Owned): readonly Loaded[] {
  return children[indexOf(model.owned, owned)] ?? [];
}

function orderAt(model: EntityModel, path: FieldPath): ValueOrder {
  return orderOf(at(holderOf(model, path).fields, path.field));
}

export function isKindOf(model: EntityModel, base: EntityModel): boolean {
  if (model === base) return true;
  return Object.prototype.isPrototypeOf.call(base.type.prototype, model.type.prototype);
}

function textMatcher(model: EntityModel, test: FieldTest): (stored: string, row: Row) => boolean {
  const field = at(model.fields, test.field);
  const { normal, compare } = orderOf(field);
  switch (test.kind) {
    case 'null':
      return () => false;
    case 'in': {
      const values = new Set(test.values.map(normal));
      return (stored) => values.has(normal(stored));
    }
    case 'range': {
      const bound = normal(test.value) ?? test.value;
      return (stored) => inRange(test.operator, compare(normal(stored) ?? stored, bound));
    }
    case 'compare': {
      const theirs = orderOf(at(model.fields, test.other));
      return (stored, row) => {
        const other = row[test.other];
        if (other == null) return false;
        return inRange(
          test.operator,
          compare(normal(stored) ?? stored, theirs.normal(other) ?? other),
        );
      };
    }
    case 'text': {
      const found = searcher(test.search);
      return (stored) => found(field.type === 'bpchar' ? (normal(stored) ?? stored) : stored);
    }
    case 'includes':
      return (stored) =>
        [...(field.decode(stored) as Iterable<unknown>)].some(
          (item) => field.encode([item]) === test.value,
        );
  }
}

function orderOf(field: Field): ValueOrder {
  return valueOrderOf(field) ?? (valueOrderOf({ ...field, type: 'text' }) as ValueOrder);
}

function indexOf(relations: readonly { name: string }[], { name }: { name: string }): number {
  return relations.findIndex((relation) => relation.name === name);
}
