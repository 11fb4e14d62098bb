import { at, show, type EntityModel } from '@ambit/core/internal';
import { tableFor } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import type { Column } from './generators.js';

const RESPELLED = ['int2', 'int4', 'int8', 'uuid', 'bool', 'enum'];
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;

/** A value as its column would keep it: rounded, padded, or refused. */
export function fit(model: EntityModel, index: number, text: string): string {
  const field = at(model.fields, index);
  const column = at(tableFor(model).columns, index);
  let kept: string | undefined = text;
  if (RESPELLED.includes(field.type)) kept = field.canonical(text);
  else if (field.type === 'numeric') kept = fitDecimal(text, column);
  else if (field.type === 'varchar') kept = fitText(text, Number(column.length || Infinity), false);
  else if (field.type === 'bpchar') kept = fitText(text, Number(column.length || 1), true);
  if (kept !== undefined) return kept;
  const size = column.length || [column.precision ?? [], column.scale ?? []].flat().join();
  throw new AmbitError(
    'INVALID_VALUE',
    `${model.name}.${field.name} cannot store ${show(text)}: its type is ${field.type}${size && `(${size})`}.`,
    { aggregate: model.name },
  );
}

function fitText(text: string, length: number, padded: boolean): string | undefined {
  const characters = [...text];
  if (characters.slice(length).some((character) => character !== ' ')) return undefined;
  const padding = padded ? ' '.repeat(Math.max(0, length - characters.length)) : '';
  return characters.slice(0, length).join('') + padding;
}

/** A finite number as a count of units of its last decimal place. */
export function decimalOf(text: string): { units: bigint; scale: number } | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text.trim()) ?? [];
  if (whole === undefined) return undefined;
  const places = fraction.length - Number(exponent);
  const units = BigInt(sign + whole + fraction) * 10n ** BigInt(Math.max(0, -places));
  return { units, scale: Math.max(0, places) };
}

function fitDecimal(text: string, { precision, scale: declared }: Column): string | undefined {
  if (text === 'NaN' || (precision == null && /^-?Infinity$/.test(text))) return text;
  const given = decimalOf(text);
  if (!given) return undefined;
  const isNegative = given.units < 0n;
  const scale = precision == null ? given.scale : (declared ?? 0);
  const divisor = 10n ** BigInt(Math.max(0, given.scale - scale));
  const size = isNegative ? -given.units : given.units;
  const units = (size * 10n ** BigInt(Math.max(0, scale - given.scale)) + divisor / 2n) / divisor;
  if (precision != null && units >= 10n ** BigInt(precision)) return undefined;
  const digits = String(units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  const plain = digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : '');
  return isNegative && units > 0n ? `-${plain}` : plain;
}
