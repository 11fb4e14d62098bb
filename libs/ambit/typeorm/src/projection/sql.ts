import { types } from 'node:util';
import { invalidQuery, show } from '@ambit/core/internal';
import { recorded } from '@ambit/domain/internal';
import { parseMoment } from '../values/moments.js';
import { instantToText, toParameter } from '../values/to-text.js';
import { valueOf } from './columns.js';
import type { Compilation } from './compilation.js';
import { Term } from './term.js';
import type { Expression } from './types.js';

/** Name the type, as in `sql.text<string | null>`, where the value can be null or is narrower. */
type Tag<Base, Default extends Base = Base> = <Value extends Base | null = Default>(
  text: TemplateStringsArray,
  ...operands: unknown[]
) => Expression<NoInfer<Value>>;

/**
 * SQL inside a projection, cast to the type that its tag names. A column or an expression in `${}`
 * stands for itself. Anything else there is sent as a parameter.
 */
export const sql: {
  readonly text: Tag<string>;
  readonly number: Tag<number>;
  /** An exact number, as text. */
  readonly decimal: Tag<string>;
  readonly boolean: Tag<boolean>;
  readonly date: Tag<Date>;
  readonly json: Tag<unknown>;
} = {
  text: tag('text', String),
  number: tag('float8', Number),
  decimal: tag('numeric', String),
  boolean: tag('bool', (text) => text.startsWith('t')),
  date: tag('timestamptz', parseMoment),
  json: tag('jsonb', (text) => JSON.parse(text)),
};

function tag<Base>(type: string, read: (text: string) => unknown): Tag<Base> {
  return (pieces, ...operands) => {
    if (!Array.isArray(pieces?.raw)) {
      throw invalidQuery(
        '`sql` tags a template, so that values stay out of the text. Do not call it.',
      );
    }
    return new Term((compilation) => {
      if (/\bselect\b/i.test(pieces.join(' '))) compilation.models = undefined;
      const text = pieces.reduce(
        (before, piece, index) => before + operandSql(operands[index - 1], compilation) + piece,
      );
      return {
        sql: `(${text}${text.includes('--') ? '\n' : ''})::${type}`,
        type,
        nullable: true,
        decode: (stored) => (stored === null ? null : read(stored)),
      };
    }) as never;
  };
}

function operandSql(operand: unknown, compilation: Compilation): string {
  if (Term.is(operand) || recorded(operand)) return valueOf(operand, compilation).sql;
  if (operand === undefined) {
    throw invalidQuery('A `sql` template was given undefined. Give null if that is what you mean.');
  }
  let text: string | null;
  try {
    text = types.isDate(operand) ? instantToText(operand) : toParameter(operand);
  } catch (cause) {
    throw invalidQuery(`A \`sql\` template cannot send ${show(operand)}.`, cause);
  }
  return compilation.bind(text, typeOf(operand));
}

// Left to infer, the server would refuse `quantity * 1.5`.
function typeOf(operand: unknown): string | undefined {
  if (typeof operand === 'number') return operand === (operand | 0) ? 'int4' : 'numeric';
  if (typeof operand === 'bigint')
    return BigInt.asIntN(64, operand) === operand ? 'int8' : 'numeric';
  if (typeof operand === 'boolean') return 'bool';
  return types.isDate(operand) ? 'timestamptz' : undefined;
}
