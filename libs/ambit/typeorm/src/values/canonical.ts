import { parseMoment } from './moments.js';
import { instantToText, toText } from './to-text.js';

/** Gives the one spelling of a key value, or `undefined` if the type cannot hold it. */
export type Canonical = (text: string) => string | undefined;

const SMALL_INTEGER = /^(0|[1-9]\d{0,3})$/;
const MEDIUM_INTEGER = /^(0|[1-9]\d{0,8})$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const ENDS_WORD = /(?<=\p{Cased}\p{Case_Ignorable}*).(?!\p{Case_Ignorable}*\p{Cased})/uy;

const BY_TYPE: Readonly<Record<string, Canonical>> = {
  int2: integer(16, SMALL_INTEGER),
  int4: integer(32, MEDIUM_INTEGER),
  int8: integer(64, MEDIUM_INTEGER),
  numeric: decimal,
  uuid,
  citext: (text) => text.toLowerCase(),
  bpchar: (text) => text.replace(/(?<! ) +$/, ''),
  bool: (text) => (/^(t|true|f|false)$/.test(text) ? text[0] : undefined),
  date: (text) => (isDay(text) ? text : undefined),
  timestamp: moment(toText),
  timestamptz: moment(instantToText),
};

export function canonicalOf(type: string, labels: readonly unknown[] | undefined): Canonical {
  if (type !== 'enum' || !labels) return BY_TYPE[type] ?? ((text) => text);
  const known = new Set(labels.map(String));
  return (text) => (known.has(text) ? text : undefined);
}

/**
 * Lowers text as a server does, which is how it compares `citext`. Its locale decides, and
 * JavaScript's rules differ from all of them somewhere.
 */
export function lowerCaseOf(
  capitals: readonly (readonly [capital: string, lower: string, last: string])[],
): Canonical {
  const forms = new Map(capitals.map(([capital, lower, last]) => [capital, { lower, last }]));
  return (text) =>
    text.replace(/[A-Z\P{ASCII}]/gu, (character, index: number) => {
      const form = forms.get(character);
      if (!form || form.lower === form.last) return form?.lower ?? character;
      ENDS_WORD.lastIndex = index;
      return ENDS_WORD.test(text) ? form.last : form.lower;
    });
}

function integer(bits: number, usual: RegExp): Canonical {
  return (text) => {
    if (usual.test(text)) return text;
    if (!/^[+-]?\d{1,40}$/.test(text)) return undefined;
    const value = BigInt(text);
    return BigInt.asIntN(bits, value) === value ? String(value) : undefined;
  };
}

function decimal(text: string): string | undefined {
  const [, sign, whole, fraction = ''] = /^([+-]?)(\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const decimals = fraction.replace(/(?<!0)0+$/, '');
  const digits = whole.replace(/^0+(?=\d)/, '') + (decimals && `.${decimals}`);
  return sign === '-' && digits !== '0' ? `-${digits}` : digits;
}

function uuid(text: string): string | undefined {
  if (UUID.test(text)) return text;
  const digits = text.toLowerCase().replace(/^\{|\}$|-/g, '');
  const spelled = digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  return UUID.test(spelled) ? spelled : undefined;
}

function isDay(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

function moment(spell: (date: Date) => string): Canonical {
  return (text) => {
    const date = parseMoment(text);
    return date && typeof date === 'object' ? spell(date) : undefined;
  };
}
