export type DecimalMark = 'point' | 'comma';

const NOTATIONS = {
  point: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[, '\u00A0\u202F]\d{3})+)(?:\.(\d+))?$/,
  comma: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[. '\u00A0\u202F]\d{3})+)(?:,(\d+))?$/,
};

/** The number in plain notation with no needless zero, or `undefined` if it is not one. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  const match = text.length <= 60 && /\d/.test(text) ? NOTATIONS[mark].exec(text) : null;
  if (!match) return undefined;
  const [, sign, grouped = '', decimals = ''] = match;
  const whole = grouped.replace(/\D/g, '').replace(/^0+/, '') || '0';
  const fraction = decimals.replace(/0+$/, '');
  const digits = fraction ? `${whole}.${fraction}` : whole;
  return sign === '-' && digits !== '0' ? `-${digits}` : digits;
}

/** The mark of the first value that reads only one way. `1,234` does not; `1,23` does. */
export function inferDecimalMark(values: Iterable<string>): DecimalMark | undefined {
  for (const value of values) {
    const point = readNumber(value, 'point') !== undefined;
    const comma = readNumber(value, 'comma') !== undefined;
    if (point !== comma) return point ? 'point' : 'comma';
  }
  return undefined;
}
