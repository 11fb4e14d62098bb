import { compile, type Property } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import { blankOf, type Blank, type Factories } from './instances.js';
import type { ColumnMetadata, EmbeddedMetadata, RelationMetadata } from './metadata.js';

type Holder = Record<string, unknown>;

export function blankOfEmbedded(embedded: EmbeddedMetadata, factories: Factories): Blank {
  const { type, columns, relations, embeddeds } = embedded;
  const mapped = [...columns, ...relations, ...embeddeds].map(({ propertyName }) => propertyName);
  return typeof type === 'function' ? blankOf(type as Class, factories, mapped) : () => ({});
}

function readerOf(key: string): Property['read'] {
  return (
    compile(`(entity) => entity[${JSON.stringify(key)}]`) ?? ((entity) => (entity as Holder)[key])
  );
}

/** Outside strict mode an assignment spares a frozen object, as the slower `Reflect.set` does. */
function writerOf(key: string): Property['write'] {
  return (
    compile(`(entity, value) => { entity[${JSON.stringify(key)}] = value; }`) ??
    ((entity, value) => void Reflect.set(entity, key, value))
  );
}

/** Reaches a mapped property, through the embedded values on its way. */
export function propertyOf(
  member: ColumnMetadata | RelationMetadata,
  factories: Factories,
): Property {
  const key = member.propertyName;
  const way = (member.embeddedMetadata?.embeddedMetadataTree ?? []).map((embedded) => ({
    key: embedded.propertyName,
    blank: blankOfEmbedded(embedded, factories),
  }));
  if (way.length === 0) return { name: key, read: readerOf(key), write: writerOf(key) };
  return {
    name: [...way.map((step) => step.key), key].join('.'),
    read(entity) {
      let holder = entity as Holder;
      for (const step of way) {
        holder = holder[step.key] as Holder;
        if (holder == null) return holder;
      }
      return holder[key];
    },
    write(entity, value) {
      let holder = entity as Holder;
      for (const step of way) {
        if (
          holder[step.key] == null &&
          (value == null || !Reflect.set(holder, step.key, step.blank()))
        )
          return;
        holder = holder[step.key] as Holder;
      }
      Reflect.set(holder, key, value);
    },
  };
}

/** What a lazy relation was given: through a class field, or through TypeORM's own accessor. */
export function givenTo(entity: object, name: string): unknown {
  const holder = entity as Holder;
  const own = Reflect.getOwnPropertyDescriptor(entity, name);
  if (own && 'value' in own) return own.value;
  const keys = [`__promise_${name}__`, `__${name}__`, `__has_${name}__`] as const;
  const given = holder[keys[0]] ?? holder[keys[1]];
  for (const key of keys) Reflect.deleteProperty(entity, key);
  return given;
}
