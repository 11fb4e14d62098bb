import type { Class } from 'ambit-uow';
import { initialisersOf } from './class-source.js';
import { unsupported } from './unsupported.js';

export type Blank = () => object;
export type Factories = ReadonlyMap<Class, Blank>;

const EMPTY_COLLECTIONS: ReadonlyMap<string, Blank> = new Map<string, Blank>([
  ['[]', () => []],
  ['{}', () => ({})],
  ['newMap()', () => new Map()],
  ['newSet()', () => new Set()],
]);

/**
 * How to make an instance that has no state. A constructor may raise events or mark an object as
 * new, so none that does more than initialise is run, and no field but an empty collection is set.
 * @param mapped The properties that a load fills, or leaves absent on purpose.
 */
export function blankOf(type: Class, factories: Factories, mapped: readonly string[]): Blank {
  const factory = factories.get(type);
  if (factory) return checked(type, factory);
  const lineage = lineageOf(type);
  if (lineage.some((ancestor) => /\bthis\.#/.test(String(ancestor)))) {
    throw unsupported(
      type.name,
      `has #private members, which only its constructor can create. Pass \`factories: [[${type.name}, () => new ${type.name}(…)]]\`.`,
    );
  }
  const bare = bareInstances(type, lineage);
  const collections = [...unmappedFields(lineage, mapped)].flatMap(([name, initial]) => {
    const make = EMPTY_COLLECTIONS.get(initial);
    return make ? [{ name, make }] : [];
  });
  if (collections.length === 0) return bare;
  return () => {
    const instance = bare();
    // Not enumerable, so that what an object serialises as does not depend on them.
    for (const { name, make } of collections)
      Object.defineProperty(instance, name, { value: make(), writable: true, configurable: true });
    return instance;
  };
}

/** How to make an instance for a new row. It gets its fields' initial values where that is all that runs. */
export function creatorOf(type: Class, factories: Factories, blank: Blank): Blank {
  const isPlain = !factories.has(type) && canConstruct(type, lineageOf(type));
  return isPlain ? (): object => Reflect.construct(type as never, []) : blank;
}

/** What `blankOf` leaves unset that the constructor would set. */
export function unsetMembersOf(
  type: Class,
  factories: Factories,
  mapped: readonly string[],
): string[] {
  if (factories.has(type)) return [];
  const lineage = lineageOf(type);
  const fields = [...unmappedFields(lineage, mapped)].filter(
    ([, initial]) => !EMPTY_COLLECTIONS.has(initial),
  );
  const isHidden = hasHiddenState(lineage) && !canConstruct(type, lineage);
  return [...fields.map(([name]) => name), ...(isHidden ? ['its private members'] : [])];
}

function bareInstances(type: Class, lineage: readonly Class[]): Blank {
  if (hasHiddenState(lineage) && canConstruct(type, lineage)) return () => stripped(type);
  // Nest's AggregateRoot keeps its events under symbols that only its constructor knows.
  const nestRoot = lineage.findLast(({ prototype }) =>
    Object.hasOwn(prototype, 'getUncommittedEvents'),
  );
  if (nestRoot && Object.hasOwn(nestRoot.prototype, 'loadFromHistory')) {
    return () => Reflect.construct(nestRoot as never, [], type as never);
  }
  return emptyInstances(type);
}

function unmappedFields(lineage: readonly Class[], mapped: readonly string[]): Map<string, string> {
  const fields = lineage.toReversed().flatMap((type) => [...initialisersOf(type).fields]);
  return new Map(fields.filter(([name]) => !mapped.includes(name)));
}

function hasHiddenState(lineage: readonly Class[]): boolean {
  return lineage.some((type) => initialisersOf(type).hasHiddenState);
}

function canConstruct(type: Class, lineage: readonly Class[]): boolean {
  try {
    return lineage.every((each) => initialisersOf(each).isPlain) && Boolean(stripped(type));
  } catch {
    return false;
  }
}

/** A constructed instance, with only its private state. */
function stripped(type: Class): object {
  const instance = Reflect.construct(type as never, []) as Record<string, unknown>;
  for (const name of Object.keys(instance).reverse()) Reflect.deleteProperty(instance, name);
  return instance;
}

// Unlike `Object.create`, a constructor has V8 keep all the properties inside the object.
function emptyInstances({ prototype }: Class): Blank {
  const Empty = withPrototype(function () {}, prototype);
  return () => new Empty();
}

// Given a name, even one that V8 infers, the function would stand for the class in stack traces.
function withPrototype(empty: () => void, prototype: object): new () => object {
  return Object.assign(empty, { prototype }) as never;
}

function checked(type: Class, factory: Blank): Blank {
  const [first, second] = [factory(), factory()];
  if (first !== second && Object.getPrototypeOf(first ?? {}) === type.prototype) return factory;
  throw unsupported(type.name, `has a factory that does not give a new ${type.name} at each call.`);
}

function lineageOf(type: Class): Class[] {
  const parent = Object.getPrototypeOf(type) as Class | null;
  return parent?.prototype ? [type, ...lineageOf(parent)] : [type];
}
