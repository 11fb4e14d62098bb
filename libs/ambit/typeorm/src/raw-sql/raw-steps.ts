import { messageOf, show, type SqlStatement } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Step } from '../connection/step.js';
import { OWN_PARSERS } from '../values/parsers.js';
import { toParameter } from '../values/to-text.js';
import { partsOf, type Part } from './sql-text.js';

const MAX_VALUES = 65_535;
const TRANSACTION_CONTROL =
  /^(begin|start|commit|end|rollback|abort|savepoint|release|prepare transaction|set (local )?transaction)\b/;
const SESSION_STATE = /^(set(?! (local|constraints)\b)|reset|discard|deallocate|listen)\b/;
const SESSION_CONFIG = /\bset_config\s*\((?:[^()]|\([^()]*\)){0,500}?,\s*false\s*\)/i;

const OWN_MARK = '/* ambit */ ';

/** Marks SQL of Ambit's own for `uow.sql`, so that the application's type parsers do not read its rows. */
export function ownSql(text: string): string {
  return OWN_MARK + text;
}

/** A statement of the application's, with its values as text. */
export function rawStep({ text, values = [] }: SqlStatement): Step {
  if (text.includes('\0')) throw new AmbitError('UNSUPPORTED_SQL', 'SQL cannot contain NUL.');
  if (values.length > MAX_VALUES) {
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      `A statement takes at most ${MAX_VALUES} values, not ${values.length}. Pass arrays, and \`unnest\` them.`,
    );
  }
  if (/\bstd(in|out)\b/i.test(text) && partsOf(text)[0]?.opening.startsWith('copy')) {
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      'COPY through the client needs a connection of its own. Pass arrays, and `unnest` them.',
    );
  }
  const types = text.startsWith(OWN_MARK) ? OWN_PARSERS : undefined;
  return { text, values: Array.from(values, parameter), types };
}

/** The steps of SQL that a scope was given. With no values, one that may write takes several statements. */
export function scopedSteps(text: string, values: readonly unknown[], readOnly: boolean): Step[] {
  const parts = partsOf(text);
  parts.forEach(refuseControl);
  return readOnly || values.length > 0 ? [rawStep({ text, values })] : parts.map(rawStep);
}

/** Refuses SQL that would end the unit's transaction, or outlive it. */
function refuseControl({ text, opening: words }: Part): void {
  const [control] = TRANSACTION_CONTROL.exec(words) ?? [];
  const [setting] =
    SESSION_STATE.exec(words) ?? (SESSION_CONFIG.test(text) ? ['set_config(…, false)'] : []);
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
      `$${index + 1} cannot be ${show(value)}: ${messageOf(cause)}.`,
      { cause },
    );
  }
}
