import { inRange, matcher, searcher } from '@ambit/domain/internal';
import { identityOf, joinKey } from '../model/identity.js';
import { at, type EntityModel, type Field, type Row } from '../model/model.js';
import type { FieldTest, Predicate, RowTest, Selection, Sort } from '../model/predicate.js';
import type { Loaded } from '../port/store.js';
import { valueOrderOf, type ValueOrder } from './value-order.js';

/** Evaluates a predicate on stored rows, with the answer that PostgreSQL gives. */
export function rowMatcher(model: EntityModel, predicate: Predicate): (found: Loaded) => boolean {
  return matcher<RowTest, Loaded>(predicate, (test) => {
    if (test.kind === 'child') {
      const accepts = rowMatcher(test.owned.target, test.where);
      return ({ model: actual, children }) =>
        children[indexOf(actual.owned, test.owned)]?.some(accepts) ?? false;
    }
    if (test.kind === 'link') {
      const { junction } = test.links;
      const accepts = rowMatcher(junction, test.where);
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
  const comparators = order.map(({ field, descending }) => {
    const { normal, compare } = orderOf(at(model.fields, field));
    return (a: Row, b: Row): number => {
      const [x, y] = descending ? [b[field], a[field]] : [a[field], b[field]];
      if (x == null || y == null) return Number(x == null) - Number(y == null);
      return compare(normal(x) ?? x, normal(y) ?? y);
    };
  });
  return (a, b) => comparators.reduce((result, next) => result || next(a, b), 0);
}

/** Runs a selection, but for its lock, on the stored aggregates of its family. */
export function selectRows(stored: Iterable<Loaded>, selection: Selection): Loaded[] {
  const { model, where, except, order, limit = Infinity, offset } = selection;
  const accepts = rowMatcher(model, where);
  const compare = rowComparator(model, order);
  const excluded = new Set<string | undefined>(except.map(joinKey));
  return [...stored]
    .filter((found) => isKindOf(found.model, model) && !excluded.has(identityOf(model, found.row)))
    .filter(accepts)
    .sort((a, b) => compare(a.row, b.row))
    .slice(offset, offset + limit);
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
