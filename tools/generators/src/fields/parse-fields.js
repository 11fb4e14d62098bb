import { spellingsOf } from '../workspace/name.js';
import { FIELD_TYPES } from './field-types.js';

const MAX_FIELDS = 100;
const FIELD = /^([^\s:?]+)(\??)\s*:\s*(\w+)$/;

/**
 * @typedef {object} Field
 * @property {import('../workspace/name.js').Name} name
 * @property {import('./field-types.js').FieldType} type
 * @property {boolean} optional Whether it may be null.
 */

/**
 * Reads a list such as `customer:text, total:decimal, note?:text`.
 * @param {unknown} given
 * @returns {Field[]}
 */
export function parseFields(given) {
  const entries = String(given).split(',');
  if (entries.length > MAX_FIELDS) throw new Error(`--fields takes up to ${MAX_FIELDS} fields.`);
  const fields = entries.map((entry) => parseField(entry.trim()));
  const names = fields.map(({ name }) => name.value);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated) throw new Error(`The field ${repeated} is given twice. Remove one.`);
  return fields;
}

/**
 * @param {Field} field
 * @returns {string}
 */
export function typeScriptOf({ type, optional }) {
  return optional ? `${type.typescript} | null` : type.typescript;
}

/**
 * @param {string} entry
 * @returns {Field}
 */
function parseField(entry) {
  const [, name, mark, typeName = ''] = FIELD.exec(entry) ?? [];
  if (!name) {
    throw new Error(
      `"${entry}" is not a field. Write name:type, or name?:type if it is optional, with commas between, as in --fields="total:decimal, note?:text".`,
    );
  }
  const type = FIELD_TYPES.get(typeName);
  if (!type) {
    throw new Error(
      `The field ${name} cannot have the type ${typeName}. Use one of: ${[...FIELD_TYPES.keys()].join(', ')}.`,
    );
  }
  return { name: spellingsOf(name), type, optional: mark === '?' };
}
