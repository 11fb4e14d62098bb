export type DecimalMark = 'point' | 'comma';

const MAX_LENGTH = 60;
const MAX_DECIMALS = 4;
const NOISE_DIGITS = 3;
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

/**
 * A program that prints every digit of a float gives 2.55 as `2.5499999999999998`, or as
 * `2.54999995` if the float has 32 bits. Any other number with a fifth decimal stays as it is.
 */
export function withoutFloatNoise(number: string): string {
  const decimals = decimalsOf(number);
  if (decimals <= MAX_DECIMALS) return number;
  const value = Number(number);
  const rounded = (text: string): string => readNumber(text, 'point') ?? number;
  if (decimals >= 8 && number.length >= 17) {
    // Sums of floats can be off in more than their last digit.
    for (const meant of [value.toPrecision(15), value.toFixed(10)].map(rounded)) {
      if (decimalsOf(meant) <= MAX_DECIMALS) return meant;
    }
  }
  // The digits must be exactly those of the shorter number's float, and too many to be so by chance.
  const tolerance = Math.max(0.501 * 10 ** -decimals, Math.abs(value) * 1e-14);
  for (let kept = 0; kept <= Math.min(MAX_DECIMALS, decimals - NOISE_DIGITS); kept++) {
    const meant = value.toFixed(kept);
    if (Math.abs(Math.fround(Number(meant)) - value) <= tolerance) return rounded(meant);
  }
  return number;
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

function decimalsOf(number: string): number {
  const point = number.indexOf('.');
  return point < 0 ? 0 : number.length - point - 1;
}
