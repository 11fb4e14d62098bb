/**
 * @typedef {object} FieldType How one type of field is written in each layer.
 * @property {string} typescript
 * @property {string} column Its type in the mapping.
 * @property {number} [precision]
 * @property {string} request Its schema in a request. Any name but `z` is in the API's `fields.ts`.
 * @property {string} response Its schema in an answer. Any name but `z` is in the API's `shapes.ts`.
 * @property {readonly [string, string]} samples Two values for tests, as they are sent in JSON.
 */

/** @type {ReadonlyMap<string, FieldType>} */
export const FIELD_TYPES = new Map(
  Object.entries({
    text: {
      typescript: 'string',
      column: 'text',
      request: 'text(1000, 0)',
      response: 'z.string()',
      samples: ["'First'", "'Second'"],
    },
    integer: {
      typescript: 'number',
      column: 'integer',
      request: 'z.int32()',
      response: 'z.int()',
      samples: ['1', '2'],
    },
    decimal: {
      typescript: 'string',
      column: 'numeric',
      request: 'exactDecimal',
      response: 'amount',
      samples: ["'12.50'", "'7.25'"],
    },
    boolean: {
      typescript: 'boolean',
      column: 'boolean',
      request: 'z.boolean()',
      response: 'z.boolean()',
      samples: ['false', 'true'],
    },
    date: {
      typescript: 'string',
      column: 'date',
      request: 'day',
      response: 'z.iso.date()',
      samples: ["'2030-01-31'", "'2030-02-28'"],
    },
    timestamp: {
      typescript: 'Date',
      column: 'timestamptz',
      precision: 3,
      request: 'instant',
      response: 'time',
      samples: ["'2030-01-31T09:00:00.000Z'", "'2030-02-28T17:30:00.000Z'"],
    },
  }),
);
