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

/** Sets one property: to a column's value, or to an embedded value that has steps of its own. */
type Step =
  | { readonly key: string; readonly index: number; readonly field: Field }
  | { readonly key: string; readonly blank: Blank; readonly steps: readonly Step[] };

/**
 * Builds the function that fills an entity from a row. Embedded values are made anew, since the
 * old ones may be shared.
 */
export function assignerOf(
  type: Class,
  assignments: readonly Assignment[],
  factories: Factories,
): Assign {
  const stepsIn = (within: EmbeddedMetadata | undefined, depth: number): Step[] => {
    const writable = (key: string): string => {
      if (!isReadOnly(within ? within.type : type, key)) return key;
      throw unsupported(
        `${type.name}.${key}`,
        'has a getter and no setter, so it cannot be loaded.',
      );
    };
    const filled = new Set<EmbeddedMetadata>();
    return assignments.flatMap(({ index, field, column }): Step[] => {
      const way = column.embeddedMetadata?.embeddedMetadataTree ?? [];
      if (way[depth - 1] !== within) return [];
      const inner = way[depth];
      if (!inner) return [{ key: writable(column.propertyName), index, field }];
      if (filled.has(inner)) return [];
      filled.add(inner);
      const blank = blankOfEmbedded(inner, factories);
      return [{ blank, steps: stepsIn(inner, depth + 1), key: writable(inner.propertyName) }];
    });
  };
  const steps = stepsIn(undefined, 0);
  return generated(steps) ?? ((entity, row) => void fill(entity, steps, row));
}

function fill(holder: object, steps: readonly Step[], row: Parameters<Assign>[1]): object {
  for (const step of steps) {
    (holder as Record<string, unknown>)[step.key] =
      'field' in step
        ? step.field.decode(row[step.index] as Stored)
        : fill(step.blank(), step.steps, row);
  }
  return holder;
}

function generated(steps: readonly Step[]): Assign | undefined {
  const parts: Record<string, unknown> = {};
  const part = (value: unknown): string => {
    const name = `p${Object.keys(parts).length}`;
    parts[name] = value;
    return name;
  };
  const sourceOf = (step: Step, depth: number): string => {
    const target = `value${depth}[${JSON.stringify(step.key)}]`;
    if ('field' in step) return `${target} = ${part(step.field)}.decode(row[${step.index}]);`;
    const inner = `value${depth + 1}`;
    const body = step.steps.map((each) => sourceOf(each, depth + 1)).join('');
    return `{ const ${inner} = ${part(step.blank)}(); ${body} ${target} = ${inner}; }`;
  };
  return compile(`(value0, row) => { ${steps.map((step) => sourceOf(step, 0)).join('')} }`, parts);
}

function isReadOnly(type: unknown, key: string): boolean {
  let level = typeof type === 'function' ? (type.prototype as object | null) : null;
  for (; level; level = Reflect.getPrototypeOf(level)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(level, key);
    if (descriptor) return descriptor.get !== undefined && !descriptor.set;
  }
  return false;
}
