import { compile, type EntityModel, type Field, type Stored } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import type { Blank, Factories } from './instances.js';
import type { ColumnMetadata, EmbeddedMetadata } from './metadata.js';
import { blankOfEmbedded } from './property.js';
import { unsupported } from './unsupported.js';

export interface Assignment {
  readonly index: number;
  readonly field: Field;
  readonly column: ColumnMetadata;
}

type Assign = EntityModel['assign'];

/** Sets one property: to a column's value, or to an embedded value that has setters of its own. */
type Setter =
  | { readonly key: string; readonly index: number; readonly field: Field }
  | { readonly key: string; readonly blank: Blank; readonly setters: readonly Setter[] };

/**
 * Builds the function that fills an entity from a row. Embedded values are made anew, since the
 * old ones may be shared.
 */
export function assignerOf(
  type: Class,
  assignments: readonly Assignment[],
  factories: Factories,
): Assign {
  const settersIn = (within: EmbeddedMetadata | undefined, depth: number): Setter[] => {
    const writable = (key: string): string => {
      if (!isReadOnly(within ? within.type : type, key)) return key;
      throw unsupported(
        `${type.name}.${key}`,
        'has a getter and no setter, so it cannot be loaded.',
      );
    };
    const filled = new Set<EmbeddedMetadata>();
    return assignments.flatMap(({ index, field, column }): Setter[] => {
      const way = column.embeddedMetadata?.embeddedMetadataTree ?? [];
      if (way[depth - 1] !== within) return [];
      const inner = way[depth];
      if (!inner) return [{ key: writable(column.propertyName), index, field }];
      if (filled.has(inner)) return [];
      filled.add(inner);
      const blank = blankOfEmbedded(inner, factories);
      return [{ blank, setters: settersIn(inner, depth + 1), key: writable(inner.propertyName) }];
    });
  };
  const setters = settersIn(undefined, 0);
  return generated(setters) ?? ((entity, row) => void fill(entity, setters, row));
}

function fill(holder: object, setters: readonly Setter[], row: Parameters<Assign>[1]): object {
  for (const setter of setters) {
    (holder as Record<string, unknown>)[setter.key] =
      'field' in setter
        ? setter.field.decode(row[setter.index] as Stored)
        : fill(setter.blank(), setter.setters, row);
  }
  return holder;
}

function generated(setters: readonly Setter[]): Assign | undefined {
  const parts: Record<string, unknown> = {};
  const part = (value: unknown): string => {
    const name = `p${Object.keys(parts).length}`;
    parts[name] = value;
    return name;
  };
  const sourceOf = (setter: Setter, depth: number): string => {
    const target = `value${depth}[${JSON.stringify(setter.key)}]`;
    if ('field' in setter) return `${target} = ${part(setter.field)}.decode(row[${setter.index}]);`;
    const inner = `value${depth + 1}`;
    const body = setter.setters.map((each) => sourceOf(each, depth + 1)).join('');
    return `{ const ${inner} = ${part(setter.blank)}(); ${body} ${target} = ${inner}; }`;
  };
  return compile(
    `(value0, row) => { 'use strict'; ${setters.map((setter) => sourceOf(setter, 0)).join('')} }`,
    parts,
  );
}

function isReadOnly(type: unknown, key: string): boolean {
  let level = typeof type === 'function' ? (type.prototype as object | null) : null;
  for (; level; level = Reflect.getPrototypeOf(level)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(level, key);
    if (descriptor) return descriptor.get !== undefined && !descriptor.set;
  }
  return false;
}
