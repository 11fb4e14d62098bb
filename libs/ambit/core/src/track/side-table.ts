// A constructor that returns an object makes that object the `this` of its subclass.
class Carrier {
  constructor(object: object) {
    return object;
  }
}

/**
 * A `WeakMap` that keeps each value in a private field of its key, where no reflection, copy or
 * serializer sees it. A real one costs the garbage collector more than the rest of a load does.
 */
export function sideTable<Value>(): Pick<WeakMap<object, Value>, 'get'> & {
  set(key: object, value: Value): void;
} {
  const sealed = new WeakMap<object, Value>();
  return class Entry extends Carrier {
    #value: Value | undefined;

    static get(key: object): Value | undefined {
      return #value in key ? key.#value : sealed.get(key);
    }

    static set(key: object, value: Value): void {
      if (#value in key) key.#value = value;
      else if (Object.isExtensible(key)) new Entry(key).#value = value;
      else sealed.set(key, value);
    }
  };
}
