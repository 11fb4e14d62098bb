import { refusal } from '../refusal.js';

/** Reads what a relation holds now, and gives `undefined` if it is not loaded. */
type Peek = (entity: object) => unknown;

const RELATIONS = Symbol.for('ambit.loadedOnDemand');

/** The relations of each mapped prototype that a loaded object may lack. The core fills it in. */
export const loadedOnDemand = ((
  globalThis as { [RELATIONS]?: WeakMap<object, ReadonlyMap<string, Peek>> }
)[RELATIONS] ??= new WeakMap<object, ReadonlyMap<string, Peek>>());

/**
 * Reads a dotted path, and gives null beyond a null. It throws at a relation that was not loaded.
 * @param collection The path ends at a collection, which is never `undefined` once it is loaded.
 */
export function reader(path: string, collection = false): (candidate: unknown) => unknown {
  const names = path.split('.');
  return (candidate) => {
    let value = candidate;
    for (const name of names) {
      if (value == null) return null;
      const holder = value as Record<string, unknown>;
      const peek = loadedOnDemand.get(Object.getPrototypeOf(holder) as object)?.get(name);
      value = peek ? peek(holder) : holder[name];
      if (value === undefined ? peek || isGuard(holder, name) : isLazy(value))
        throw notLoaded(path);
    }
    if (collection && value === undefined) throw notLoaded(path);
    return value;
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
