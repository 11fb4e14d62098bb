import { messageOf, pullEvents } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import type { DataSource, EntityMetadata } from 'typeorm';
import { blankOf, type Blank, type Factories } from './instances.js';
import { relationsOf } from './members.js';
import type { RelationMetadata } from './metadata.js';
import type { ModelOptions } from './options.js';
import type { Problems } from './problems.js';
import { unsupported } from './unsupported.js';

/** The given factories, and under TypeORM's conventions the constructor of every other class. */
export function factoriesOf(
  dataSource: DataSource,
  entities: readonly EntityMetadata[],
  options: ModelOptions,
  problems: Problems,
): Factories {
  const factories = new Map(options.factories);
  const constructs = options.conventions && !dataSource.options.entitySkipConstructor;
  const seen = new Set<unknown>();
  const faulty = new Map<Class, Blank>();
  for (const entity of entities) {
    const classes = [
      { type: entity.target, relations: relationsOf(entity).filter((r) => !r.embeddedMetadata) },
      ...entity.allEmbeddeds,
    ];
    for (const { type: target, relations } of classes) {
      if (typeof target !== 'function') continue;
      const type = target as Class;
      const factory = factories.get(type) ?? (constructs ? constructorOf(type) : undefined);
      if (factory && options.conventions && !seen.has(type))
        factories.set(type, withNothingLoaded(factory, relations));
      seen.add(type);
      if (factory && !options.conventions) continue;
      if (problems.attempt(() => blankOf(type, factories, []), entity)) continue;
      // A reference to a class that is refused still needs its stubs.
      faulty.set(type, () => Object.create(type.prototype) as object);
    }
  }
  return new Map([...factories, ...faulty]);
}

function constructorOf(type: Class): Blank {
  return () => {
    try {
      return Reflect.construct(type as never, []);
    } catch (cause) {
      throw unsupported(
        type.name,
        `has a constructor that fails with no arguments (${messageOf(cause)}). Pass \`factories: [[${type.name}, () => new ${type.name}(…)]]\`.`,
        cause,
      );
    }
  };
}

/** An initialiser such as `tags = []` would pass for a loaded relation, and an event for a new one. */
function withNothingLoaded(factory: Blank, relations: readonly RelationMetadata[]): Blank {
  const names = relations.filter(({ isLazy }) => !isLazy).map(({ propertyName }) => propertyName);
  return () => {
    const instance = factory() as Record<string, unknown>;
    for (const name of names) {
      if (instance[name] !== undefined) Reflect.deleteProperty(instance, name);
      if (instance[name] !== undefined) Reflect.set(instance, name, undefined);
    }
    pullEvents(instance);
    return instance;
  };
}
