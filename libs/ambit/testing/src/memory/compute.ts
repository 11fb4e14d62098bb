import {
  at,
  type Assignment,
  type EntityModel,
  type Expression,
  type Row,
  type Stored,
} from '@ambit/core/internal';
import { numberKindOf } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import { decimalOf } from './fit.js';

type Sign = 'plus' | 'minus' | 'times';

/** The value that an assignment gives a row, by PostgreSQL's arithmetic. */
export function compute(
  model: EntityModel,
  { field, value }: Assignment,
  row: Readonly<Row>,
): Stored {
  const isFloat = value.kind !== 'value' && numberKindOf(model, field) === 'float';
  const evaluate = (part: Expression): Stored => {
    if (part.kind === 'value') return part.value;
    if (part.kind === 'field') {
      const stored = row[part.field] ?? null;
      const isSingle = stored !== null && at(model.fields, part.field).type === 'float4';
      return isSingle ? String(Math.fround(Number(stored))) : stored;
    }
    const [left, right] = [evaluate(part.left), evaluate(part.right)];
    if (part.kind === 'orElse') return left ?? right;
    if (left === null || right === null) return null;
    if (!isFloat) return exactly(part.kind, left, right) ?? roughly(part.kind, left, right);
    return inRange(roughly(part.kind, left, right), left, right);
  };
  const inRange = (result: string, ...operands: string[]): string => {
    if (!result.endsWith('Infinity') || operands.some((each) => each.endsWith('Infinity')))
      return result;
    const message = `${model.name}.${at(model.fields, field).name} cannot store a number this large.`;
    throw new AmbitError('INVALID_VALUE', message, { aggregate: model.name });
  };
  const result = evaluate(value);
  if (result === null || !isFloat || at(model.fields, field).type !== 'float4') return result;
  return inRange(asSingle(Number(result)), result);
}

/** `undefined` if a side is not finite. */
function exactly(sign: Sign, left: string, right: string): string | undefined {
  const [a, b] = [decimalOf(left), decimalOf(right)];
  if (!a || !b) return undefined;
  const scale = sign === 'times' ? a.scale + b.scale : Math.max(a.scale, b.scale);
  const widened = (side: typeof a): bigint => side.units * 10n ** BigInt(scale - side.scale);
  const units =
    sign === 'times' ? a.units * b.units : widened(a) + (sign === 'plus' ? 1n : -1n) * widened(b);
  return scale === 0 ? String(units) : `${units}e-${scale}`;
}

function roughly(sign: Sign, left: string, right: string): string {
  const [a, b] = [Number(left), Number(right)];
  return String(sign === 'times' ? a * b : sign === 'plus' ? a + b : a - b);
}

/** The shortest text that reads back as the same `float4`. */
function asSingle(value: number): string {
  const single = Math.fround(value);
  let digits = 1;
  while (digits < 9 && Math.fround(Number(single.toPrecision(digits))) !== single) digits++;
  return String(Number(single.toPrecision(digits)));
}
