import type { Class } from 'ambit-uow';
import { unsupported } from './unsupported.js';

export type Blank = () => object;
export type Factories = ReadonlyMap<Class, Blank>;

/** How to make an instance that has no state, without the class's own constructor. */
export function blankOf(type: Class, factories: Factories): Blank {
  const factory = factories.get(type);
  if (factory) return checked(type, factory);
  const lineage = lineageOf(type);
  if (lineage.some((ancestor) => /\bthis\.#/.test(String(ancestor)))) {
    throw unsupported(
      type.name,
      `has #private members, which only its constructor can create. Pass \`factories: [[${type.name}, () => new ${type.name}(…)]]\`.`,
    );
  }
  // Nest's AggregateRoot keeps its events under symbols that only its constructor knows.
  const nestRoot = lineage.findLast(({ prototype }) =>
    Object.hasOwn(prototype, 'getUncommittedEvents'),
  );
  if (nestRoot && Object.hasOwn(nestRoot.prototype, 'loadFromHistory')) {
    return () => Reflect.construct(nestRoot as never, [], type as never);
  }
  return emptyInstances(type);
}

// Unlike `Object.create`, a constructor has V8 keep all the properties inside the object.
function emptyInstances({ prototype }: Class): Blank {
  const Empty = Object.assign(function () {}, { prototype }) as unknown as new () => object;
  return () => new Empty();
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
