import type { Field } from '@ambit/core/internal';
import type { StoredColumn } from '../schema/stored-table.js';

// `atttypmod` counts a header of this size.
const HEADER = 4;
const MAX_SCALE = 1_000;
const DECIMAL = /^(?!-[0.]*$)(-?(?:0|[1-9]\d*))(?:\.(\d+))?$/;
const MOMENT = /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3})[+-]\d\d(?::\d\d)?$/;

/** A text that reads as this one will once its column has stored it. `undefined` if that is in doubt. */
export function storedForm(
  { type, modifier }: StoredColumn,
  field: Field,
  text: string,
): string | undefined {
  switch (type) {
    case 'text':
    case 'citext':
    case 'json':
    case 'enum':
      return text;
    case 'varchar':
      return modifier < 0 || text.length <= modifier - HEADER ? text : undefined;
    case 'int2':
    case 'int4':
    case 'int8':
    case 'bool':
    case 'uuid':
    case 'date':
      return field.canonical(text);
    case 'float8':
      return String(Number(text)) === text ? text : undefined;
    case 'numeric':
      return decimal(text, modifier);
    case 'timestamp':
    case 'timestamptz':
      return modifier < 0 || modifier >= 3
        ? MOMENT.exec(text)?.[type === 'timestamp' ? 1 : 0]
        : undefined;
    default:
      return undefined;
  }
}

function decimal(text: string, modifier: number): string | undefined {
  const [, whole, fraction = ''] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  if (modifier < 0) return text;
  const scale = (modifier - HEADER) & 0xffff;
  if (scale > MAX_SCALE || fraction.length > scale) return undefined;
  return scale === 0 ? whole : `${whole}.${fraction.padEnd(scale, '0')}`;
}
