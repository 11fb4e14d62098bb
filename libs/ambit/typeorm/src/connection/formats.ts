import type { Answer, Step } from './step.js';

interface Format {
  readonly name: string;
  readonly value: string;
  /** The values with which nothing needs to be set. */
  readonly standard: RegExp;
}

// `DateStyle = ISO` leaves alone the order in which the server reads day and month.
const FORMATS: readonly Format[] = [
  { name: 'DateStyle', value: 'ISO', standard: /^ISO/ },
  { name: 'IntervalStyle', value: 'postgres', standard: /^postgres$/ },
  { name: 'extra_float_digits', value: '1', standard: /^[1-3]$/ },
  { name: 'bytea_output', value: 'hex', standard: /^hex$/ },
  { name: 'array_nulls', value: 'on', standard: /^on$/ },
];
// COMMIT PREPARED and the like must be alone in their pipeline, and a failed transaction takes only its end.
const CARRIES_VALUES =
  /^(\/\*.*?\*\/)?[\s(]*(select|with|values|insert|update|delete|merge|declare|fetch)\b/i;

const setLocal = ({ name, value }: Format): string => `SET LOCAL ${name} = ${value}`;

/** The statements that give a transaction the standard formats. */
export const SET_FORMATS: readonly string[] = FORMATS.map(setLocal);

/**
 * The settings of one connection that decide how values are written as text. Where they are not
 * the standard ones, each transaction sets them for itself, so no other user of the connection or
 * of a pooler's backend notices. The connection's first transaction finds out which those are.
 */
export class Formats {
  private unusual = FORMATS;
  private known = false;

  get areStandard(): boolean {
    return this.unusual.length === 0;
  }

  /** Takes the server's report that a setting has changed. */
  changed(name: string, value: string): void {
    const format = FORMATS.find((each) => each.name === name);
    if (!format || format.standard.test(value) || this.unusual.includes(format)) return;
    this.unusual = [...this.unusual, format];
    this.known = false;
  }

  /** The steps, with hidden ones that see to the formats. */
  around(steps: readonly Step[], inTransaction: boolean): readonly Step[] {
    const [first, ...rest] = steps;
    // Unlike a select, SHOW and SET do not fix the snapshot of a repeatable read.
    if (first?.text.startsWith('BEGIN')) {
      const settings = this.unusual.map((format) => ({ text: setLocal(format), hidden: true }));
      return [first, ...this.survey(), ...settings, ...rest];
    }
    // What the application has set for its transaction holds for its own SQL.
    if (inTransaction && steps.some(({ describe }) => describe)) return steps;
    if (!steps.some(({ text }) => CARRIES_VALUES.test(text)) || first?.text.startsWith('ROLLBACK'))
      return steps;
    const calls = this.unusual.map(({ name, value }) => `set_config('${name}', '${value}', true)`);
    const settings = { text: `select ${calls.join(', ')}`, hidden: true };
    return [...(inTransaction ? [] : this.survey()), settings, ...steps];
  }

  private survey(): Step[] {
    if (this.known) return [];
    const unusual: Format[] = [];
    return FORMATS.map((format) => ({
      text: `SHOW ${format.name}`,
      hidden: true,
      take: ({ rows }) => {
        if (!format.standard.test(rows[0]?.[0] ?? '')) unusual.push(format);
        if (format !== FORMATS.at(-1)) return;
        this.unusual = unusual;
        this.known = true;
      },
    }));
  }
}

/** Gives the hidden steps their replies, and leaves those out of the answer. */
export function withoutHidden(steps: readonly Step[], { replies, error }: Answer): Answer {
  replies.forEach((reply, index) => steps[index]?.hidden && steps[index].take?.(reply));
  return { replies: replies.filter((_, index) => !steps[index]?.hidden), error };
}
