import { names } from '@nx/devkit';
import ts from 'typescript';

// PostgreSQL cuts a name at 63 bytes, and makes those of keys by adding to the table's.
const MAX_LENGTH = 50;

// The generated code uses these itself.
const TAKEN = new Set(
  'AggregateRoot Ambit AmbitModule Command CommandHandler EntitySchema Error Inject Module Name Id Object Pipeline Promise Query QueryHandler Repository Version'.split(
    ' ',
  ),
);

/**
 * @typedef {object} Name One name in each of its spellings.
 * @property {string} type `CreditNote`
 * @property {string} value `creditNote`
 * @property {string} variable As `value`, but never a keyword.
 * @property {string} file `credit-note`
 * @property {string} sql `credit_note`
 * @property {string} words `credit note`
 */

/**
 * @param {unknown} given
 * @returns {Name}
 */
export function nameOf(given) {
  const name = spellingsOf(given);
  if (TAKEN.has(name.type)) {
    throw new Error(`The generated code uses the name ${name.type}. Choose another.`);
  }
  return name;
}

/**
 * As `nameOf`, for a name that will be no class.
 * @param {unknown} given
 * @returns {Name}
 */
export function spellingsOf(given) {
  const text = String(given);
  if (text.length > MAX_LENGTH || !/^[a-z][a-z\d]*(?:[-_ ][a-z\d]+)*$/i.test(text)) {
    throw new Error(
      `"${text}" cannot be a name. Use up to ${MAX_LENGTH} ASCII letters and digits, and start with a letter, as in CreditNote or credit-note.`,
    );
  }
  const file = names(text).fileName.replaceAll('_', '-');
  const { className: type, propertyName: value } = names(file);
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, value);
  const variable = scanner.scan() === ts.SyntaxKind.Identifier ? value : `the${type}`;
  return {
    type,
    value,
    variable,
    file,
    sql: file.replaceAll('-', '_'),
    words: file.replaceAll('-', ' '),
  };
}

/**
 * @param {Name} name
 * @returns {Name}
 */
export function pluralOf({ file }) {
  if (/[^aeiou]y$/.test(file)) return nameOf(`${file.slice(0, -1)}ies`);
  return nameOf(/(s|x|z|ch|sh)$/.test(file) ? `${file}es` : `${file}s`);
}
