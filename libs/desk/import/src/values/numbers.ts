export type DecimalMark = 'point' | 'comma';

const MAX_LENGTH = 60;
const ALREADY_PLAIN = /^-?[1-9]\d*$|^0$/;

const NOTATIONS = {
  point: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+)(?:\.(\d+))?(?:e([+-]?\d{1,2}))?$/i,
  comma: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,(\d+))?(?:e([+-]?\d{1,2}))?$/i,
};

/** The number in plain notation with no needless zero, or `undefined` if it is not one. */
export function readNumber(text: string, mark: DecimalMark): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  if (ALREADY_PLAIN.test(text)) return text;
  const [, sign, grouped = '', decimals = '', exponent = '0'] =
    NOTATIONS[mark].exec(withLeadingSign(text)) ?? [];
  if (grouped === '' && decimals === '') return undefined;
  const number = plain(grouped.replace(/\D/g, ''), decimals, Number(exponent));
  return sign === '-' && number !== '0' ? `-${number}` : number;
}

/** The mark that a value shows by reading only one way. `1,234` does not; `1,23` does. */
export function decimalMarkShownBy(text: string): DecimalMark | undefined {
  const point = readNumber(text, 'point') !== undefined;
  if (point === (readNumber(text, 'comma') !== undefined)) return undefined;
  return point ? 'point' : 'comma';
}

/** `2.5499999999999998` is how a program prints 2.55 when it prints every digit of a float. */
export function withoutFloatNoise(number: string): string {
  if (number.length < 17 || !/\.\d{8}/.test(number)) return number;
  return readNumber(Number(number).toPrecision(15), 'point') ?? number;
}

/** A hundredth of a number in plain notation. */
export function fromPercent(number: string): string {
  return readNumber(`${number}e-2`, 'point') ?? number;
}

/** Parts `£2.55` or `2,55 €` into its currency sign and the rest. */
export function splitCurrency(text: string): [currency: string | undefined, number: string] {
  if (text.length > MAX_LENGTH || !/\p{Sc}/u.test(text)) return [undefined, text];
  const match = /^([(-]?)(\p{Sc})\s?(.+)$|^(.+?)\s?(\p{Sc})(\)?)$/u.exec(text);
  if (!match) return [undefined, text];
  const [, sign = '', before, after = '', number = '', behind, bracket = ''] = match;
  return [before ?? behind, sign + after + number + bracket];
}

// Accountants write (5) or 5-, typesetters −5, and East Asian keyboards －５.
function withLeadingSign(text: string): string {
  if (!/[^\d.,]/.test(text)) return text;
  return text
    .replace(/[\uFF01-\uFF19]/g, (wide) => wide.normalize('NFKC'))
    .replace('−', '-')
    .replace(/^\((.*)\)$|^(.*)-$/, '-$1$2');
}

function plain(whole: string, decimals: string, exponent: number): string {
  const zeros = '0'.repeat(Math.abs(exponent));
  const digits = zeros + whole + decimals + zeros;
  const point = zeros.length + whole.length + exponent;
  const before = digits.slice(0, point).replace(/^0+/, '') || '0';
  const after = digits.slice(point).replace(/0+$/, '');
  return after ? `${before}.${after}` : before;
}
