import { parseFields } from './parse-fields.js';

/** @typedef {import('./parse-fields.js').Field} Field */
/** @typedef {0 | 1} Sample The first sample leaves its optional fields null. */

/** What an aggregate is created and changed with, as the templates write it. */
export class Details {
  /**
   * @param {import('../workspace/name.js').Name} aggregate
   * @param {readonly Field[]} [fields] Without them it has a name, which is passed as a string.
   */
  constructor(aggregate, fields) {
    this.fields = fields ?? parseFields('name:text');
    /** The interface that holds the fields. */
    this.interface = fields && `${aggregate.type}Details`;
    this.type = this.interface ?? 'string';
    this.variable = fields ? 'details' : 'name';
    this.method = fields ? 'change' : 'rename';
    this.errorCode = fields ? `INVALID_${aggregate.sql.toUpperCase()}` : 'INVALID_NAME';
    /** The fields that must not be blank. */
    this.needed = this.fields.filter(({ type, optional }) => type.column === 'text' && !optional);
  }

  /**
   * @param {Field} field
   * @param {Sample} sample
   * @param {'code' | 'json'} [form]
   * @returns {string}
   */
  value({ type, optional }, sample, form = 'code') {
    if (optional && sample === 0) return 'null';
    const value = type.samples[sample];
    return form === 'code' && type.typescript === 'Date' ? `new Date(${value})` : value;
  }

  /**
   * The inside of an object literal.
   * @param {Sample} sample
   * @param {'code' | 'json'} [form]
   * @returns {string}
   */
  properties(sample, form) {
    return this.fields
      .map((field) => `${field.name.value}: ${this.value(field, sample, form)}`)
      .join(', ');
  }

  /**
   * @param {Sample} sample
   * @returns {string}
   */
  argument(sample) {
    return this.interface
      ? `{ ${this.properties(sample)} }`
      : String(this.fields[0]?.type.samples[sample]);
  }

  /**
   * The constants `first` and `second` of a test.
   * @param {...Sample} samples
   * @returns {string}
   */
  declare(...samples) {
    return samples
      .map((sample) => `const ${sample === 0 ? 'first' : 'second'} = ${this.argument(sample)};`)
      .join('\n');
  }

  /**
   * What one of those constants gives an object literal.
   * @param {string} constant
   * @returns {string}
   */
  spread(constant) {
    return this.interface ? `...${constant}` : `name: ${constant}`;
  }

  /**
   * `first`, with other text in the first needed field.
   * @param {string} text
   * @returns {string}
   */
  firstWith(text) {
    return this.interface ? `{ ...first, ${this.needed[0]?.name.value}: '${text}' }` : `'${text}'`;
  }
}
