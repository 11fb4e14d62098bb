import type { EntityModel, Field } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import type { Factories } from './instances.js';
import type { ColumnMetadata, EmbeddedMetadata } from './metadata.js';
import { blankOfEmbedded } from './property.js';
import { unsupported } from './unsupported.js';

export interface Assignment {
  readonly index: number;
  readonly field: Field;
  readonly column: ColumnMetadata;
}

/**
 * Builds the function that fills an entity from a row. It is generated, so that each class has
 * its own call sites. Embedded values are made anew, since the old ones may be shared.
 */
export function assignerOf(
  type: Class,
  assignments: readonly Assignment[],
  factories: Factories,
): EntityModel['assign'] {
  const parts: unknown[] = [];
  const part = (value: unknown): string => `p${parts.push(value) - 1}`;

  const fill = (
    holder: string,
    holderType: unknown,
    within: EmbeddedMetadata | undefined,
    depth: number,
  ): string => {
    const set = (key: string, value: string): string => {
      if (isReadOnly(holderType, key))
        throw unsupported(
          `${type.name}.${key}`,
          'has a getter and no setter, so it cannot be loaded.',
        );
      return `${holder}[${JSON.stringify(key)}] = ${value};`;
    };
    const filled = new Set<EmbeddedMetadata>();
    return assignments
      .map(({ index, field, column }) => {
        const way = column.embeddedMetadata?.embeddedMetadataTree ?? [];
        if (way[depth - 1] !== within) return '';
        const inner = way[depth];
        if (!inner) return set(column.propertyName, `${part(field)}.decode(row[${index}])`);
        if (filled.has(inner)) return '';
        filled.add(inner);
        const name = `value${depth}`;
        const made = `const ${name} = ${part(blankOfEmbedded(inner, factories))}();`;
        return `{ ${made} ${fill(name, inner.type, inner, depth + 1)} ${set(inner.propertyName, name)} }`;
      })
      .join('');
  };

  const body = fill('entity', type, undefined, 0);
  const build = new Function(
    ...parts.map((_, n) => `p${n}`),
    `'use strict'; return (entity, row) => { ${body} };`,
  );
  return build(...parts) as EntityModel['assign'];
}

function isReadOnly(type: unknown, key: string): boolean {
  let level = typeof type === 'function' ? (type.prototype as object | null) : null;
  for (; level; level = Reflect.getPrototypeOf(level)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(level, key);
    if (descriptor) return descriptor.get !== undefined && !descriptor.set;
  }
  return false;
}
