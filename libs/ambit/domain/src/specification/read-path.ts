import { processWide } from '../process-wide.js';
import { refusal } from '../refusal.js';
import type { PropertyPath } from './condition.js';
import { jsonAt, keysOf } from './json.js';
import { plainDataAt } from './plain-data.js';

/** Reads what a relation holds now, and gives `undefined` if it is not loaded. */
type Peek = (entity: object) => unknown;

/** What the mapping says of a value, where the value itself cannot show it. */
export interface ColumnRules {
  /** It is JSON, or a part of it. */
  readonly json?: boolean;
  /** The order of an enum. */
  readonly compare?: ((a: unknown, b: unknown) => number) | undefined;
}

export interface Found extends ColumnRules {
  readonly value: unknown;
}

type RulesAt = (path: string) => ColumnRules | undefined;

/** The relations of each mapped prototype that a loaded object may lack. The core fills it in. */
export const loadedOnDemand = processWide(
  'loadedOnDemand',
  () => new WeakMap<object, ReadonlyMap<string, Peek>>(),
);

/** The rules of each mapped prototype's columns. The core fills it in. */
export const mappedColumns = processWide('mappedColumns', () => new WeakMap<object, RulesAt>());

/**
 * Reads a dotted path, and gives null beyond a null. It throws at a relation that was not loaded.
 * Where no mapping says what is JSON, plain data inside a plain object is taken to be.
 * @param collection The path ends at a collection, which is never `undefined` once it is loaded.
 */
export function reader(
  { path, names: written }: PropertyPath,
  collection = false,
): (candidate: unknown) => Found {
  const names = path.split('.');
  const keys: string[][] = [];
  const keysFrom = (depth: number): string[] =>
    (keys[depth] ??= depth < names.length ? keysOf(names.slice(depth).join('.'), written) : []);
  return (candidate) => {
    let value = candidate;
    let rulesAt: RulesAt | undefined;
    let rules: ColumnRules | undefined;
    let column = '';
    for (const [depth, name] of names.entries()) {
      if (value == null) return { value: null };
      const holder = value as Record<string, unknown>;
      const prototype = Object.getPrototypeOf(holder) as object;
      const mapped = mappedColumns.get(prototype);
      [rulesAt, column] = mapped ? [mapped, name] : [rulesAt, `${column}.${name}`];
      const data = rulesAt || depth === 0 ? undefined : plainDataAt(holder, keysFrom(depth));
      if (collection ? data != null : data !== undefined) return { value: data, json: true };
      const peek = loadedOnDemand.get(prototype)?.get(name);
      value = peek ? peek(holder) : holder[name];
      if (value === undefined ? peek || isGuard(holder, name) : isLazy(value))
        throw notLoaded(path);
      rules = rulesAt?.(column);
      if (rules?.json) return { value: jsonAt(value, keysFrom(depth + 1)), json: true };
    }
    if (collection && value === undefined) throw notLoaded(path);
    return { value, compare: rules?.compare };
  };
}

/** Ambit puts a hidden getter in the place of each property that it has not loaded. */
function isGuard(holder: object, name: string): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(holder, name);
  return descriptor?.enumerable === false && 'get' in descriptor;
}

function isLazy(value: unknown): boolean {
  const promise = value as Partial<PromiseLike<unknown>> | null;
  if (typeof promise?.then !== 'function') return false;
  // Reading it may have started a load, which nobody awaits.
  promise.then(undefined, () => undefined);
  return true;
}

function notLoaded(path: string): Error {
  return refusal(
    'NOT_LOADED',
    `\`isSatisfiedBy\` cannot test ${path}: it is not loaded. Include the relation, set it on a new ` +
      'object, or give the specification to a repository.',
  );
}
