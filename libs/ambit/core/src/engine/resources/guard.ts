import { isObject } from '../../base/objects.js';

/** Gives a stand-in for `instance` that calls `check` before each use. */
export function guard<T>(instance: T, check: () => void): T {
  if (!isObject(instance) && typeof instance !== 'function') return instance;
  const target = instance as object;
  const standIn: object = new Proxy(target, {
    get(_target, name) {
      // `await` looks for `then` on whatever a scope returns.
      if (name !== 'then') check();
      const value: unknown = Reflect.get(target, name);
      if (typeof value !== 'function' || name === 'constructor' || isFixed(target, name))
        return value;
      // `#private` fields and built-ins such as Map work only with the real object as `this`.
      return new Proxy(value, {
        apply(method, self, args) {
          check();
          const result: unknown = Reflect.apply(method, self === standIn ? target : self, args);
          return result === target ? standIn : result;
        },
      });
    },
    set(_target, name, value) {
      check();
      return Reflect.set(target, name, value);
    },
    apply(_target, self, args) {
      check();
      return Reflect.apply(target as () => unknown, self, args) as unknown;
    },
  });
  return standIn as T;
}

// A proxy may not give another value for a frozen property.
function isFixed(target: object, name: PropertyKey): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(target, name);
  return descriptor?.configurable === false && descriptor.writable === false;
}
