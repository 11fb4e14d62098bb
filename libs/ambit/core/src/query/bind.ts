import { fold, type Condition, type Test } from '@ambit/domain/internal';
import { show } from '../base/show.js';
import type { EntityModel } from '../model/model.js';
import type { Predicate, Sort } from '../model/predicate.js';
import { bindField, comparableOrder, fieldAt, keyField, propertyAt } from './bind-field.js';
import { invalidQuery, unknownField } from './invalid-query.js';

/** Binds a specification's condition to the fields and children of a model. */
export function bind(model: EntityModel, condition: Condition): Predicate {
  return bindEach(condition, (test) => bindTest(model, test));
}

/** The sort that a caller asked for, then the key. */
export function bindOrder(model: EntityModel, orderBy: unknown): Sort[] {
  const order = sortsOf(orderBy).map(({ path, descending }) => {
    const field = fieldAt(model, path);
    if (field === undefined) throw unknownField(model, path);
    comparableOrder(model, field);
    return { field, descending };
  });
  const descending = order.at(-1)?.descending ?? false;
  const rest = model.key.filter((key) => !order.some(({ field }) => field === key));
  return [...order, ...rest.map((field) => ({ field, descending }))];
}

export function sortsOf(orderBy: unknown = {}): { path: string; descending: boolean }[] {
  if (typeof orderBy !== 'object' || orderBy === null || Array.isArray(orderBy)) {
    throw invalidQuery(
      `\`orderBy\` takes an object such as { name: 'asc' }, not ${show(orderBy)}.`,
    );
  }
  return Object.entries(orderBy).map(([path, direction]) => {
    if (direction === 'asc' || direction === 'desc') {
      return { path, descending: direction === 'desc' };
    }
    throw invalidQuery(`Sort ${show(path)} by 'asc' or 'desc', not ${show(direction)}.`);
  });
}

function bindEach(condition: Condition, leaf: (test: Test) => Predicate): Predicate {
  return fold<Test, Predicate>(condition, {
    and: (parts) => ({ kind: 'and', parts }),
    or: (parts) => ({ kind: 'or', parts }),
    not: (part) => ({ kind: 'not', part }),
    leaf,
  });
}

function bindTest(model: EntityModel, test: Test): Predicate {
  const { path } = test;
  const field = fieldAt(model, path);
  if (field !== undefined) return bindField(model, field, propertyAt(model, path), test);
  const leads = ({ name }: { name: string }): boolean => `${path}.`.startsWith(`${name}.`);

  const owned = model.owned.find(leads);
  if (owned) {
    const rest = path.slice(owned.name.length + 1);
    const child = (where: Condition): Predicate => ({
      kind: 'child',
      owned,
      where: bind(owned.target, where),
    });
    if (owned.many) {
      if (test.kind === 'some' && !rest) return child(test.where);
      throw invalidQuery(`Test ${model.name}.${owned.name} with \`some\`, \`none\` or \`every\`.`);
    }
    const inner = { ...test, path: rest };
    if (inner.kind === 'compare') {
      if (!inner.other.startsWith(`${owned.name}.`)) throw unknownField(owned.target, inner.other);
      inner.other = inner.other.slice(owned.name.length + 1);
    }
    if (test.kind !== 'null') return child(inner);
    const present: Condition = rest ? { kind: 'not', part: inner } : { kind: 'and', parts: [] };
    return { kind: 'not', part: child(present) };
  }

  const links = model.links.find(leads);
  if (links && test.kind === 'some') {
    const where = bindEach(test.where, (inner) => {
      const key = keyField(links.toTarget, inner.path);
      if (key === undefined) throw beyondAggregate(model, links.name);
      return bindField(links.junction, key, propertyAt(links.toTarget.target, inner.path), inner);
    });
    return { kind: 'link', links, where };
  }

  const reference = model.references.find(leads);
  if (reference?.name === path && test.kind === 'null') {
    return { kind: 'or', parts: reference.fields.map((key) => ({ kind: 'null', field: key })) };
  }
  const relation = reference ?? links ?? model.inverses.find(leads);
  throw relation ? beyondAggregate(model, relation.name) : unknownField(model, path);
}

function beyondAggregate(model: EntityModel, relation: string): Error {
  return invalidQuery(
    `${model.name}.${relation} leads to another aggregate, so a repository can test only the key ` +
      `that ${model.name} holds. Use a projection to test its other fields.`,
  );
}
