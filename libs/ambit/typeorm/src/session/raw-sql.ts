import { show, type SqlStatement } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import { toParameter } from '../values/to-text.js';

const MAX_VALUES = 65_535;
const TRANSACTION_CONTROL =
  /^(begin|start|commit|end|rollback|abort|savepoint|release|prepare transaction|set (local )?transaction)\b/;
const SESSION_STATE = /^(set(?! (local|constraints)\b)|reset|discard|deallocate|listen)\b/;
const WORD = /[a-z_]+/iy;

/** A statement of the application's, with its values as text. */
export function rawStep({ text, values = [] }: SqlStatement): Step {
  if (text.includes('\0')) throw new AmbitError('UNSUPPORTED_SQL', 'SQL cannot contain NUL.');
  if (values.length > MAX_VALUES) {
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      `A statement takes at most ${MAX_VALUES} values, not ${values.length}. Pass arrays, and \`unnest\` them.`,
    );
  }
  if (leadingWords(text).startsWith('copy') && /\bstd(in|out)\b/i.test(text)) {
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      'COPY through the client needs a connection of its own. Pass arrays, and `unnest` them.',
    );
  }
  return { text, values: Array.from(values, parameter) };
}

/** Refuses SQL that would end the unit's transaction, or outlive it. */
export function refuseControl(text: string): void {
  const words = leadingWords(text);
  const [control] = TRANSACTION_CONTROL.exec(words) ?? [];
  const [setting] = SESSION_STATE.exec(words) ?? [];
  if (control) {
    const fix = "Use the options of `ambit.run`, such as `isolation` and `propagation: 'nested'`.";
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      `The scope owns its transaction, so it refuses ${control.toUpperCase()}. ${fix}`,
    );
  }
  if (setting) {
    const fix = 'For a setting, use SET LOCAL.';
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      `${setting.toUpperCase()} would outlive the transaction, on a pooled connection. ${fix}`,
    );
  }
}

function parameter(value: unknown, index: number): string | null {
  try {
    return toParameter(value);
  } catch (cause) {
    throw new AmbitError(
      'INVALID_VALUE',
      `$${index + 1} cannot be ${show(value)}: ${(cause as Error).message}.`,
      { cause },
    );
  }
}

/** The first three words in lower case, past any comments, which may nest. */
function leadingWords(text: string): string {
  const words: string[] = [];
  for (let at = 0, depth = 0; at < text.length && words.length < 3;) {
    const pair = text.slice(at, at + 2);
    if (pair === '/*' || (pair === '*/' && depth > 0)) {
      depth += pair === '/*' ? 1 : -1;
      at += 2;
    } else if (depth > 0 || /^[\s;]/.test(pair)) {
      at++;
    } else if (pair === '--') {
      while (at < text.length && !'\r\n'.includes(text.charAt(at))) at++;
    } else {
      WORD.lastIndex = at;
      const [word] = WORD.exec(text) ?? [];
      if (!word) break;
      words.push(word.toLowerCase());
      at += word.length;
    }
  }
  return words.join(' ');
}
