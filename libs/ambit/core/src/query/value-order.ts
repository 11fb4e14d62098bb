import { compareDecimals, compareText, normalDecimal } from '@ambit/domain/internal';
import type { Field } from '../model/model.js';
import { compareLabels, declaredOrderOf } from './enum-order.js';

/** How PostgreSQL compares the values of a type. */
export interface ValueOrder {
  readonly kind: 'text' | 'label' | 'integer' | 'decimal' | 'float' | 'moment' | 'other';
  /** One spelling for equal values, or `undefined` if the text is no value of the type. */
  normal(text: string): string | undefined;
  /** Orders two results of `normal`. */
  compare(a: string, b: string): number;
}

const MOMENT =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d):(\d\d)(?:\.(\d{1,6}))?)?(?:Z|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?( BC)?$/;
const TIME = /^([01]\d|2[0-3]|24(?=[:0.]*$)):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6}))?)?$/;
const DAYS_IN_400_YEARS = 146_097;
const MS_IN_DAY = 86_400_000;

type Normal = ValueOrder['normal'];
const byText = (kind: ValueOrder['kind'], normal: Normal): ValueOrder => ({
  kind,
  normal,
  compare: compareText,
});
const byNumber = (kind: ValueOrder['kind'], normal: Normal): ValueOrder => ({
  kind,
  normal,
  compare: compareDecimals,
});

const text = byText('text', (value) => value);
const integer = byNumber('integer', normalDecimal);

const ORDERS: Readonly<Record<string, ValueOrder>> = {
  text,
  varchar: text,
  bpchar: byText('text', (value) => value.replace(/(?<! ) +$/, '')),
  enum: byText('label', (value) => value),
  int2: integer,
  int4: integer,
  int8: integer,
  numeric: byNumber('decimal', normalDecimal),
  float4: byNumber('float', (value) => float(value, Math.fround)),
  float8: byNumber('float', (value) => float(value, Number)),
  date: byNumber('moment', (value) => moment(value, false)),
  timestamp: byNumber('moment', (value) => moment(value, false)),
  timestamptz: byNumber('moment', (value) => moment(value, true)),
  time: byText('other', time),
  bool: byText('other', (value) => /^(t|f)(?:rue|alse)?$/.exec(value)?.[1]),
  bytea: byText('other', (value) => value.toLowerCase()),
  uuid: byText('other', (value) =>
    /^[\da-f]{4}(?:-?[\da-f]{4}){7}$/i.test(value)
      ? value.replaceAll('-', '').toLowerCase()
      : undefined,
  ),
};

/** `undefined` for a type that memory cannot compare as the server does. */
export function valueOrderOf(field: Field): ValueOrder | undefined {
  const labels = declaredOrderOf(field);
  if (labels) return { ...text, kind: 'label', compare: (a, b) => compareLabels(labels, a, b) };
  return orderOfType(field.type, field.canonical);
}

/** As `valueOrderOf`, for a type by itself. */
export function orderOfType(type: string, canonical: Normal = text.normal): ValueOrder | undefined {
  if (type === 'citext') return byText('label', canonical);
  return Object.hasOwn(ORDERS, type) ? ORDERS[type] : undefined;
}

function float(value: string, round: (value: number) => number): string | undefined {
  const exact = normalDecimal(value);
  if (!exact?.includes('e')) return exact;
  const rounded = round(Number(value));
  return rounded === 0 || !Number.isFinite(rounded) ? undefined : normalDecimal(String(rounded));
}

/** Microseconds from a fixed origin. `Date` has neither the precision nor the range. */
function moment(value: string, zoned: boolean): string | undefined {
  if (value.endsWith('infinity')) return normalDecimal(value.replace('i', 'I'));
  const match = MOMENT.exec(value);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const year = match[12] ? 1 - part(1) : part(1);
  const cycles = Math.floor(year / 400);
  const day = new Date(Date.UTC(2000 + year - cycles * 400, part(2) - 1, part(3)));
  const real = day.getUTCMonth() === part(2) - 1 && part(4) < 24 && part(5) < 60 && part(6) < 60;
  if (!real || part(1) === 0) return undefined;
  const days = day.getTime() / MS_IN_DAY + cycles * DAYS_IN_400_YEARS;
  const offset = (part(9) * 3600 + part(10) * 60 + part(11)) * (match[8] === '-' ? -1 : 1);
  const seconds = days * 86_400 + part(4) * 3600 + part(5) * 60 + part(6) - (zoned ? offset : 0);
  const micros = BigInt(seconds) * 1_000_000n + BigInt((match[7] ?? '').padEnd(6, '0'));
  return normalDecimal(String(micros));
}

function time(value: string): string | undefined {
  const [, hours, minutes, seconds = '00', fraction = ''] = TIME.exec(value) ?? [];
  return hours && `${hours}${minutes}${seconds}${fraction.padEnd(6, '0')}`;
}
