const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;
const BEYOND: ReadonlyMap<string, number> = new Map([
  ['-Infinity', -2],
  ['Infinity', 2],
  ['NaN', 3],
]);

/** Orders text by code point, as PostgreSQL's "C" collation does. `<` orders by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** The canonical form of a number, such as `-0.125e3`, or `undefined` if the text is not one. */
export function normalDecimal(text: string): string | undefined {
  if (BEYOND.has(text)) return text;
  const [, sign, whole, fraction, exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = whole + fraction;
  const first = digits.search(/[1-9]/);
  if (first < 0) return '0';
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  const scale = whole.length - first + Number(exponent);
  return `${sign === '-' ? '-' : ''}0.${digits.slice(first, end)}e${scale}`;
}

/** Orders two results of `normalDecimal` exactly. As in PostgreSQL, NaN is the greatest. */
export function compareDecimals(a: string, b: string): number {
  const rank = rankOf(a);
  if (rank !== rankOf(b) || Math.abs(rank) !== 1) return rank - rankOf(b);
  const [digitsA = '', scaleA] = a.split('e');
  const [digitsB = '', scaleB] = b.split('e');
  return rank * (Number(scaleA) - Number(scaleB) || compareText(digitsA, digitsB));
}

function rankOf(decimal: string): number {
  if (decimal === '0') return 0;
  return BEYOND.get(decimal) ?? (decimal.startsWith('-') ? -1 : 1);
}
