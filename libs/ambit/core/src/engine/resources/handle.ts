import type { ResourceScope } from '../../api/resource.js';
import { AmbitError } from '../../base/ambit-error.js';
import { definitionOf, isThenable, type AnyResource } from './resources.js';

type Instance = Record<PropertyKey, unknown>;

/** Gives an object that passes each use on to the instance of the scope that is current then. */
export function handleOf(resource: AnyResource, current: () => ResourceScope | undefined): object {
  definitionOf(resource);
  const instance = (): Instance => {
    const scope = current();
    if (!scope) throw noScopeForHandle();
    return scope.use(resource as () => Instance);
  };
  const call =
    (name: PropertyKey) =>
    (...args: unknown[]): unknown => {
      const invoke = (target: unknown): unknown =>
        Reflect.apply((target as Instance)[name] as () => unknown, target, args);
      const target = instance();
      return isThenable(target) ? target.then(invoke) : invoke(target);
    };
  return new Proxy(
    {},
    {
      get(blank, name) {
        if (isProbe(name)) return Reflect.get(blank, name) as unknown;
        const target = instance();
        // A method is looked up again when it is called, so one that was kept is not tied to a scope.
        return isThenable(target) || typeof target[name] === 'function' ? call(name) : target[name];
      },
      set: (_blank, name, value) => Reflect.set(instance(), name, value),
    },
  );
}

// `await`, loggers and containers such as Nest look for these on a singleton, outside any scope.
const PROBES = /^(then|constructor|toJSON|(on|before)(Module|Application)[A-Z]\w*)$/;

function isProbe(name: PropertyKey): boolean {
  if (typeof name === 'string') return PROBES.test(name);
  return name !== Symbol.iterator && name !== Symbol.asyncIterator;
}

function noScopeForHandle(): AmbitError {
  return new AmbitError(
    'NO_SCOPE',
    'A handle was used outside any scope. Use it inside `ambit.request`, `ambit.run` or `ambit.read`.',
  );
}
