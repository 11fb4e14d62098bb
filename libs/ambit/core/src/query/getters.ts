import { isObject } from '../base/objects.js';
import { isJson, type EntityModel, type Field } from '../model/model.js';

const COMMENTS_AND_COVERAGE = /\/\*[^]*?\*\/|\/\/.*|\bcov_\w+\(\)\.[fs]\[\d+\]\+\+;/g;
const PLAIN_GETTER =
  /^[^{]*\{return(?:this\.([\w$.]+?)(?:\.slice\(\))?|\[\.\.\.this\.([\w$.]+)\]);?\}$/;

/** A path in the mapping's own names, where it has getters that only return a mapped property. */
export function mappedPath(model: EntityModel, path: string): string {
  if (model.fields.some(({ name, virtual }) => name === path && !virtual)) return path;
  return acrossRelation(model, path) ?? throughGetters(model, path) ?? path;
}

function acrossRelation(model: EntityModel, path: string): string | undefined {
  const { owned, references, links, inverses } = model;
  const relation = [...owned, ...references, ...links, ...inverses].find(({ name }) =>
    `${path}.`.startsWith(`${name}.`),
  );
  if (!relation || relation.name === path) return relation?.name;
  const { target } = 'toTarget' in relation ? relation.toTarget : relation;
  return `${relation.name}.${mappedPath(target, path.slice(relation.name.length + 1))}`;
}

function throughGetters(model: EntityModel, path: string): string | undefined {
  const names = path.split('.');
  let holder: object | undefined = model.type.prototype as object;
  for (let depth = 0; holder && depth < names.length; depth++) {
    names[depth] = returnedBy(holder, names[depth] as string);
    const whole = names.join('.');
    const isInside = (field: Field): boolean => isJson(field) && whole.startsWith(`${field.name}.`);
    if (model.fields.some((field) => field.name === whole || isInside(field))) return whole;
    const related = acrossRelation(model, whole);
    if (related !== undefined) return related;
    holder = embeddedAt(model, names.slice(0, depth + 1).join('.'));
  }
  return undefined;
}

// Only its source shows that a getter computes nothing, and so agrees with the column for every value.
function returnedBy(holder: object | null, name: string): string {
  if (!holder) return name;
  const descriptor = Object.getOwnPropertyDescriptor(holder, name);
  if (!descriptor) return returnedBy(Object.getPrototypeOf(holder) as object | null, name);
  const source = String(Reflect.get(descriptor, 'get')).replace(COMMENTS_AND_COVERAGE, '');
  const [, value, copy] = PLAIN_GETTER.exec(source.replace(/\s/g, '')) ?? [];
  return value ?? copy ?? name;
}

/** An instance of the embedded class at a path. */
function embeddedAt(model: EntityModel, path: string): object | undefined {
  const inside = model.fields.find(({ name }) => name.startsWith(`${path}.`));
  if (!inside) return undefined;
  const entity = model.blank();
  try {
    inside.write(entity, '');
  } catch {
    // A setter may refuse the value, by when the embedded values on the way have been made.
  }
  const found = path
    .split('.')
    .reduce<unknown>((at, name) => (isObject(at) ? Reflect.get(at, name) : undefined), entity);
  return isObject(found) ? found : undefined;
}
