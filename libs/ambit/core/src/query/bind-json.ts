import { jsonMatcher, keysOf, type PropertyPath, type Test } from '@ambit/domain/internal';
import { at, isJson, type EntityModel, type Field } from '../model/model.js';
import type { JsonPath, JsonTest } from '../model/predicate.js';
import { invalidQuery } from './invalid-query.js';

/** The types whose JSON on the server is what their property holds. */
const SAME_IN_JSON = ['text', 'varchar', 'int2', 'int4', 'bool'];
const NUMBERS = ['int2', 'int4', 'int8', 'numeric'];

/** The JSON column that a path leads into, with the keys inside it. For the column itself there are none. */
export function jsonPathAt(
  model: EntityModel,
  { path, names }: PropertyPath,
): JsonPath | undefined {
  const index = model.fields.findIndex(
    (field) => isJson(field) && !field.virtual && `${path}.`.startsWith(`${field.name}.`),
  );
  if (index < 0) return undefined;
  const { name, transformed } = at(model.fields, index);
  if (name === path) return transformed ? undefined : { field: index, keys: [] };
  if (!transformed) return { field: index, keys: keysOf(path.slice(name.length + 1), names) };
  throw invalidQuery(
    `${model.name}.${name} has a transformer, so its JSON may not have the shape of the property. ` +
      'Reach into it with `sql`, in a projection.',
  );
}

/** Binds a test that reads JSON of the model's own row. Any other test gives `undefined`. */
export function bindJson(model: EntityModel, test: Test): JsonTest | undefined {
  const left = jsonPathAt(model, test);
  if (test.kind !== 'compare')
    return left && { kind: 'json', ...left, test, accepts: jsonMatcher(test) };
  const right = jsonPathAt(model, { path: test.other, names: test.otherNames });
  if (!left && !right) return undefined;
  const besideJson = (path: string): JsonPath => {
    const field = model.fields.findIndex(({ name, virtual }) => name === path && !virtual);
    if (field >= 0 && isComparable(at(model.fields, field), test.numeric))
      return { field, keys: [] };
    throw invalidQuery(
      `Cannot compare ${model.name}.${path} with a value in JSON. That takes other JSON, text, an ` +
        'integer or a boolean of the same row, or with `asNumber` an exact number.',
    );
  };
  return {
    kind: 'json',
    ...(left ?? besideJson(test.path)),
    other: right ?? besideJson(test.other),
    test,
    accepts: jsonMatcher(test),
  };
}

function isComparable({ type, transformed }: Field, numeric: boolean): boolean {
  return !transformed && (numeric ? NUMBERS : SAME_IN_JSON).includes(type);
}
