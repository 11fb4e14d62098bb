import type { EntitySchemaColumnOptions } from 'typeorm';

/** A `numeric` column for a value object that is made from text and written as text. */
export function decimalColumn(
  name: string,
  type: { of(text: string): object },
): EntitySchemaColumnOptions {
  return {
    name,
    // A declared scale would round longer values silently.
    type: 'numeric',
    transformer: {
      from: (text: string): object => type.of(text),
      to: (value: object | undefined): string | undefined => value?.toString(),
    },
  };
}
