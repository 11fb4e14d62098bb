import { refusal } from './refusal.js';

type Data = Record<string, unknown>;
type Rule = true | ((value: unknown) => void) | { readonly [name: string]: Rule | undefined };

/**
 * What a patch may change. `true` assigns the property, a function receives the value instead, and
 * an object has the rules of an embedded value.
 */
export type PatchRules<T, Patch> = {
  readonly [Name in keyof Patch]?:
    | ((value: Exclude<Patch[Name], undefined>) => void)
    | (Name extends keyof T ? PropertyRule<T[Name], Exclude<Patch[Name], undefined>> : never);
};

type PropertyRule<Property, Value> =
  | ([Value] extends [Property] ? true : never)
  | (NonNullable<Value> extends object
      ? PatchRules<NonNullable<Property>, NonNullable<Value>>
      : never);

/**
 * Applies a partial update. A property that is absent or `undefined` is left alone, and `null` is a
 * value. If the patch has a property with no rule, nothing is changed.
 *
 * @example
 * ```ts
 * applyPatch(customer, body, { phone: true, email: (email) => customer.changeEmail(email) });
 * ```
 */
export function applyPatch<T extends object, Patch extends object>(
  target: T,
  patch: Patch,
  rules: NoInfer<PatchRules<T, Patch>>,
): void {
  const calls: (() => void)[] = [];
  const changes = changesOf(target as Data, patch, rules as Record<string, Rule>, '', calls);
  Object.assign(target, changes);
  for (const call of calls) call();
}

function changesOf(
  target: Data,
  patch: unknown,
  rules: Readonly<Record<string, Rule | undefined>>,
  prefix: string,
  calls: (() => void)[],
): Data {
  if (typeof patch !== 'object' || patch === null || Array.isArray(patch)) {
    throw refusal('INVALID_VALUE', `${prefix.slice(0, -1) || 'A patch'} must be an object.`);
  }
  const changes: Data = {};
  for (const [name, value] of Object.entries(patch)) {
    if (value === undefined) continue;
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const allowed = Object.keys(rules).filter((other) => rules[other]);
      const list = allowed.map((other) => prefix + other).join(', ');
      throw refusal('INVALID_VALUE', `${prefix}${name} cannot be changed. These can: ${list}.`);
    }
    if (rule === true) changes[name] = value;
    else if (typeof rule === 'function') calls.push(() => rule(value));
    else {
      const current = (target[name] ?? {}) as Data;
      const inner = changesOf(current, value, rule, `${prefix}${name}.`, calls);
      if (Object.keys(inner).length > 0) changes[name] = copyWith(current, inner);
    }
  }
  return changes;
}

// A value object may be frozen, or shared with another aggregate, so it is never edited in place.
function copyWith(value: Data, changes: Data): Data {
  const blank = Object.create(Object.getPrototypeOf(value) as object | null) as Data;
  const copy = Object.assign(blank, value, changes);
  return Object.isFrozen(value) ? Object.freeze(copy) : copy;
}
