import { isDeepStrictEqual, types } from 'node:util';
import { AmbitError } from '../../base/ambit-error.js';
import { isObject, isPlain, refill } from '../../base/objects.js';
import { sameItems } from '../../track/snapshot.js';

type Holder = Record<string, unknown>;

/**
 * Updates a domain object in place, with no knowledge of its class. It keeps a second object from
 * the same mapper, and applies only what a later one has differently, so that state which is not
 * stored survives, as do the children that user code holds.
 */
export class DomainUpdater {
  /** The domain's object for each one inside `copy`. */
  private readonly pairs = new Map<unknown, object>();
  /** What the domain's object held, by its copy. Whatever differs now is an edit, which is kept. */
  private readonly contents = new Map<object, object>();

  /** @param copy The object itself, if the mapper cannot build one before the insert. */
  constructor(
    readonly object: object,
    readonly copy: object,
  ) {
    this.pair(copy, object);
  }

  /** The objects that make up the aggregate, without any service that it points at. */
  get parts(): Iterable<object> {
    return this.pairs.values();
  }

  /** @param byPosition The aggregate has the same children as before, in the same order. */
  update(fresh: object, byPosition: boolean): void {
    const seen = new Set<object>();
    const onlyFills = this.copy === this.object;

    const updateProperties = (before: object, after: object, own: object): void => {
      seen.add(before);
      for (const name of new Set([...Object.keys(before), ...Object.keys(after)])) {
        const [old, held] = [(before as Holder)[name], (own as Holder)[name]];
        const value = updated(old, (after as Holder)[name], false);
        const isEdited = !Object.is(held, (this.contents.get(before) as Holder)[name]);
        if (value !== UNCHANGED && !isEdited) Reflect.set(own, name, value);
      }
    };

    const updated = (before: unknown, after: unknown, isItem: boolean): unknown => {
      if (Object.is(before, after) || typeof after === 'function') return UNCHANGED;
      const own = this.pairs.get(before);
      if (!own || !isObject(before) || !isObject(after) || !isSameClass(before, after))
        return isDeepStrictEqual(before, after) || (onlyFills && before != null)
          ? UNCHANGED
          : after;
      if (seen.has(before) || isDeepStrictEqual(before, after)) return UNCHANGED;
      const [olds, news] = [itemsIn(before), itemsIn(after)];
      if (olds && news)
        return updateItems(olds, news, own, after, this.contents.get(before) as unknown[]);
      if (!Object.isFrozen(own) && (isItem || onlyFills || hasIdentity(before, after))) {
        updateProperties(before, after, own);
        return UNCHANGED;
      }
      // It may be a value that other objects share, so it is replaced. An edit of the old one would be lost.
      if (!isPlain(own)) {
        Object.freeze(own);
        return after;
      }
      const changed = { ...own };
      updateProperties(before, after, changed);
      return changed;
    };

    const updateItems = (
      olds: unknown[],
      news: unknown[],
      own: object,
      after: object,
      held: unknown[],
    ): unknown => {
      const inStep = byPosition && olds.length === news.length;
      if (!inStep && onlyFills) return UNCHANGED;
      const free = new Set(olds);
      const items = news.map((item, index) => {
        const old = inStep ? olds[index] : takeAlike(free, item);
        const value = updated(old, item, true);
        return value === UNCHANGED ? (this.pairs.get(old) ?? old) : value;
      });
      const former = olds.map((old) => this.pairs.get(old) ?? old);
      if (inStep && items.every((item, index) => item === former[index])) return UNCHANGED;
      if (!sameItems(itemsIn(own) ?? [], held)) throw editedTwice();
      const kept = new Set(items);
      for (const old of olds)
        if (!kept.has(this.pairs.get(old))) Object.freeze(this.pairs.get(old));
      if (types.isMap(after)) return new Map([...after.keys()].map((key, n) => [key, items[n]]));
      if (!Array.isArray(own)) return new Set(items);
      if (Object.isFrozen(own)) return items;
      refill(own, items);
      return UNCHANGED;
    };

    updateProperties(this.copy, fresh, this.object);
  }

  private pair(copy: unknown, own: unknown): void {
    if (!isObject(copy) || !isObject(own) || this.pairs.has(copy) || !isSameClass(copy, own))
      return;
    if (
      (copy === own && this.copy !== this.object) ||
      types.isDate(copy) ||
      ArrayBuffer.isView(copy)
    )
      return;
    this.pairs.set(copy, own);
    const [copies, owns] = [itemsIn(copy), itemsIn(own)];
    this.contents.set(copy, owns ?? { ...own });
    if (copies && owns) {
      const free = new Set(owns);
      const alike = copies.map((item) => takeAlike(free, item));
      const rest = [...free];
      copies.forEach((item, index) => this.pair(item, alike[index] ?? rest.shift()));
      return;
    }
    for (const [name, value] of Object.entries(copy)) {
      // With no copy to tell a service by, only data and the items of lists are followed.
      if (copy !== own || (isObject(value) && (isPlain(value) || itemsIn(value))))
        this.pair(value, (own as Holder)[name]);
    }
  }
}

const UNCHANGED = Symbol('unchanged');

export function editedTwice(): AmbitError {
  return new AmbitError(
    'SCOPE_BUSY',
    'A domain object was edited while a list of its entity got other items. Await each flush, and edit only the domain object.',
  );
}

function itemsIn(value: object): unknown[] | undefined {
  if (Array.isArray(value) || types.isSet(value)) return [...(value as Iterable<unknown>)];
  return types.isMap(value) ? [...value.values()] : undefined;
}

// Nest's `mergeClassContext` makes a subclass at each call.
function isSameClass(a: object, b: object): boolean {
  return a.constructor?.name === b.constructor?.name;
}

/** Whether it is a child rather than a value: it holds a list, or has just been given a key. */
function hasIdentity(before: object, after: object): boolean {
  return Object.entries(after).some(
    ([name, value]) =>
      Array.isArray(value) || (value !== undefined && (before as Holder)[name] === undefined),
  );
}

/** Takes the first of some items that has the same `id`, or failing an id the same primitive values. */
function takeAlike(items: Set<unknown>, wanted: unknown): unknown {
  if (!isObject(wanted)) return items.delete(wanted) ? wanted : undefined;
  const entries = Object.entries(wanted);
  const id = entries.find(([name, value]) => /^_?id$/.test(name) && value != null);
  const telling = id ? [id] : entries.filter(([, value]) => Object(value) !== value);
  for (const item of items) {
    if (
      isObject(item) &&
      telling.every(([name, value]) => isDeepStrictEqual((item as Holder)[name], value))
    ) {
      items.delete(item);
      return item;
    }
  }
  return undefined;
}

/** Freezes a domain object, with its lists, their items and its plain data. */
export function freezeDomain(object: object): void {
  if (Object.isFrozen(object) || ArrayBuffer.isView(object)) return;
  Object.freeze(object);
  for (const value of Object.values(object))
    if (isObject(value) && (Array.isArray(object) || isPlain(value))) freezeDomain(value);
}
