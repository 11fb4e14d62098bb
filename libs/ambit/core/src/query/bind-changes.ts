import { AmbitError } from '../base/ambit-error.js';
import { isObject, isPlain } from '../base/objects.js';
import { show } from '../base/show.js';
import type { Assignment, Expression } from '../model/expression.js';
import { at, type EntityModel, type Reference } from '../model/model.js';
import { relationsOf } from '../model/relation.js';
import { entityBehind } from '../track/counterpart.js';
import { bindFormula, isFormula } from './formula.js';
import { mappedPath } from './getters.js';
import { invalidQuery, unknownField } from './invalid-query.js';

/** Binds the changes of `updateWhere` to the fields of a model. `undefined` changes nothing. */
export function bindChanges(model: EntityModel, changes: unknown): Assignment[] {
  if (!isObject(changes) || Array.isArray(changes))
    throw invalidQuery(`The changes must be an object of values, not ${show(changes)}.`);
  const assignments = bindEntries(model, '', changes);
  if (assignments.length === 0)
    throw invalidQuery(`The changes assign nothing to ${model.name}. Give a property a value.`);
  assignments.forEach(({ field }, index) => {
    const isRepeated = assignments.findIndex((other) => other.field === field) < index;
    const problem = isRepeated ? 'is given twice' : problemOf(model, field);
    if (!problem) return;
    const { name } = at(model.fields, field);
    throw invalidQuery(`\`updateWhere\` cannot change ${model.name}.${name}, which ${problem}.`);
  });
  return assignments;
}

function problemOf({ key, version, fields }: EntityModel, field: number): string | undefined {
  if (key.includes(field)) return 'is its key. Remove the aggregate, and add a new one';
  if (field === version) return 'is its version. Ambit raises that by itself';
  return at(fields, field).updatable ? undefined : 'is read only in its mapping';
}

function bindEntries(model: EntityModel, prefix: string, values: object): Assignment[] {
  return Object.entries(values).flatMap(([name, value]) =>
    value === undefined ? [] : bindPath(model, mappedPath(model, prefix + name), value),
  );
}

function bindPath(model: EntityModel, path: string, value: unknown): Assignment[] {
  const field = model.fields.findIndex(({ name, virtual }) => name === path && !virtual);
  if (field >= 0) {
    const bound: Expression = isFormula(value)
      ? bindFormula(model, field, value)
      : { kind: 'value', value: at(model.fields, field).encode(value) };
    return [{ field, value: bound }];
  }
  const relation = relationsOf(model).find(({ name }) => `${path}.`.startsWith(`${name}.`));
  if (!relation) return bindEmbedded(model, path, value);
  if ('role' in relation && relation.role === 'peer' && relation.name === path)
    return bindReference(model, relation, value);
  throw invalidQuery(
    `\`updateWhere\` changes only the row of ${model.name}, and ${path} is stored in others. ` +
      'Edit the loaded objects.',
  );
}

/** An object literal changes the members that it names. Null or an instance replaces them all. */
function bindEmbedded(model: EntityModel, path: string, value: unknown): Assignment[] {
  const members = [...model.fields.filter(({ virtual }) => !virtual), ...model.references].filter(
    ({ name }) => name.startsWith(`${path}.`),
  );
  if (members.length === 0 || typeof value !== 'object' || Array.isArray(value))
    throw unknownField(model, path);
  if (value && isPlain(value)) return bindEntries(model, `${path}.`, value);
  const holder = path.split('.').reduceRight((inner, name) => ({ [name]: inner }), value) as object;
  return members.flatMap((member) => {
    const given = member.read(holder);
    const isKept =
      ('updatable' in member && !member.updatable) ||
      (given === undefined && (model.conventions || 'role' in member));
    return isKept ? [] : bindPath(model, member.name, given ?? null);
  });
}

function bindReference(model: EntityModel, reference: Reference, given: unknown): Assignment[] {
  const { name, fields, target, targetFields, persisted } = reference;
  if (!persisted) throw invalidQuery(`${model.name}.${name} is read only in its mapping.`);
  const entity = isObject(given) ? entityBehind(given) : undefined;
  const isTarget = entity && (isPlain(entity) || target.modelOf(entity));
  return fields.map((field, position) => {
    const key = at(target.fields, at(targetFields, position));
    const part = isTarget ? key.read(entity) : undefined;
    if (given === null) return { field, value: { kind: 'value', value: null } };
    if (part != null && !isFormula(part))
      return { field, value: { kind: 'value', value: key.encode(part) } };
    throw new AmbitError(
      'INVALID_VALUE',
      `${model.name}.${name} takes null, or a ${target.name} that has its ${key.name}. ` +
        'Add a new one to its repository first.',
      { aggregate: model.name },
    );
  });
}
