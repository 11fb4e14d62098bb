import { fold, type Condition, type Test } from '@ambit/domain/internal';
import { show } from '../base/show.js';
import { at, type EntityModel, type Links } from '../model/model.js';
import { holderOf, type FieldPath, type Predicate, type Sort } from '../model/predicate.js';
import {
  bindField,
  checkComparison,
  comparableOrder,
  fieldAt,
  keyField,
  propertyAt,
} from './bind-field.js';
import { bindJson, jsonPathAt } from './bind-json.js';
import { checkEnumSort } from './enum-order.js';
import { mappedPath } from './getters.js';
import { invalidQuery, unknownField } from './invalid-query.js';
import { ALWAYS, relationAt, shownTarget, type Crossing } from './relations.js';

const MAX_NAMES_IN_PATH = 50;

/**
 * Binds a specification's condition to the fields and relations of a model.
 * @param crossing Absent where the predicate must be judged on one aggregate alone.
 */
export function bind(model: EntityModel, condition: Condition, crossing?: Crossing): Predicate {
  return bindEach(condition, (test) => {
    const mapped = { ...test, path: pathIn(model, test.path) };
    if (mapped.kind === 'compare') mapped.other = pathIn(model, mapped.other);
    return bindTest(model, mapped, crossing);
  });
}

/** The sort that a caller asked for, then the key. */
export function bindOrder(model: EntityModel, orderBy: unknown, crossing?: Crossing): Sort[] {
  const order = sortsOf(orderBy).map(({ path, descending }): Sort => {
    const sorted = bindPath(model, pathIn(model, path), crossing);
    const holder = holderOf(model, sorted);
    if (!sorted.keys) comparableOrder(holder, sorted.field);
    checkEnumSort(holder, at(holder.fields, sorted.field));
    return { ...sorted, descending };
  });
  const descending = order.at(-1)?.descending ?? false;
  const rest = model.key.filter((key) => !order.some(({ field, via }) => field === key && !via));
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

function pathIn(model: EntityModel, path: string): string {
  if (path.split('.', MAX_NAMES_IN_PATH + 1).length <= MAX_NAMES_IN_PATH)
    return mappedPath(model, path);
  throw invalidQuery(`A path can have ${MAX_NAMES_IN_PATH} names, and ${show(path)} has more.`);
}

function bindTest(model: EntityModel, test: Test, crossing: Crossing | undefined): Predicate {
  const json = bindJson(model, test);
  if (json) return json;
  const { path } = test;
  const field = fieldAt(model, path);
  const relation = field === undefined ? relationAt(model, path, crossing) : undefined;
  if (test.kind === 'compare') {
    const isTogether = relation
      ? test.other.startsWith(`${relation.name}.`)
      : fieldAt(model, test.other) !== undefined;
    if (!isTogether) return bindAcross(model, test, crossing);
  }
  if (field !== undefined) return bindField(model, field, propertyAt(model, path), test);
  if (!relation) throw unknownField(model, path);

  const { name, target } = relation;
  const rest = path.slice(name.length + 1);
  if (relation.many) {
    if (test.kind !== 'some' || rest)
      throw invalidQuery(`Test ${model.name}.${name} with \`some\`, \`none\` or \`every\`.`);
    const links = model.links.find((each) => each.name === name);
    return (
      (links && bindKeys(links, test.where, crossing)) ??
      relation.some(bind(target, test.where, crossing))
    );
  }
  if (rest) {
    const inner = { ...test, path: rest };
    if (inner.kind === 'compare') inner.other = inner.other.slice(name.length + 1);
    const where = bindTest(target, inner, crossing);
    return test.kind === 'null' ? not(relation.some(not(where))) : relation.some(where);
  }
  if (test.kind !== 'null') throw notAValue(model, name);
  const reference = model.references.find((each) => each.name === name && each.role !== 'child');
  if (!reference) return not(relation.some(ALWAYS));
  return { kind: 'or', parts: reference.fields.map((key) => ({ kind: 'null', field: key })) };
}

/** A test of links that reads only the targets' keys, which the aggregate itself holds. */
function bindKeys(
  links: Links,
  condition: Condition,
  crossing: Crossing | undefined,
): Predicate | undefined {
  const { junction, toTarget } = links;
  let isOfKeys = true;
  const where = bindEach(condition, (test) => {
    const path = pathIn(toTarget.target, test.path);
    const key = test.kind === 'compare' ? undefined : keyField(toTarget, path);
    if (key !== undefined) return bindField(junction, key, propertyAt(toTarget.target, path), test);
    isOfKeys = false;
    return ALWAYS;
  });
  if (!isOfKeys) return undefined;
  const shown = crossing && shownTarget(links, crossing);
  return { kind: 'link', links, where, ...(shown && { shown }) };
}

function bindAcross(
  model: EntityModel,
  test: Test & { kind: 'compare' },
  crossing: Crossing | undefined,
): Predicate {
  const left = bindPath(model, test.path, crossing);
  const right = bindPath(model, test.other, crossing);
  if (left.keys || right.keys)
    throw invalidQuery(
      `Cannot compare ${test.path} with ${test.other}: JSON is compared only within one row.`,
    );
  checkComparison([holderOf(model, left), left.field], [holderOf(model, right), right.field], test);
  return { kind: 'across', left, operator: test.operator, right };
}

function bindPath(model: EntityModel, path: string, crossing: Crossing | undefined): FieldPath {
  const field = fieldAt(model, path);
  if (field !== undefined) return { field };
  const json = jsonPathAt(model, { path });
  if (json) return json;
  const relation = relationAt(model, path, crossing);
  if (!relation) throw unknownField(model, path);
  const { name, target, many } = relation;
  if (many || name === path) throw notAValue(model, name);
  if (!crossing)
    throw invalidQuery(`Cannot compare ${model.name}.${path} with a field of another table here.`);
  crossing.joined.add(target);
  const far = bindPath(target, path.slice(name.length + 1), crossing);
  return { ...far, via: [relation.some(ALWAYS), ...(far.via ?? [])] };
}

function not(part: Predicate): Predicate {
  return { kind: 'not', part };
}

function notAValue(model: EntityModel, relation: string): Error {
  return invalidQuery(
    `${model.name}.${relation} is a relation, not a single value. Name a field of the one entity ` +
      'that it leads to, such as its key.',
  );
}
