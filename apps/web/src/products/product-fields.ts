import type { EditField } from '../edit/edit-fields.js';
import { NOT_BLANK } from '../ui/fields.js';

const COUNT = { type: 'number', min: 0, required: true, parse: Number };

// A comma before three digits may as well group thousands, so it is refused.
export const PRICE_INPUT = {
  inputMode: 'decimal',
  pattern: String.raw`\d+(\.\d+|,\d{1,2})?`,
  title: 'An amount such as 12.50',
  required: true,
} as const;

export function priceOf(text: string): string {
  return text.replace(',', '.');
}

/** The stock has a form of its own, or each sale would stop an edit of the price. */
export const STOCK_FIELD: EditField = {
  name: 'stock',
  label: 'In stock',
  hint: 'The units that can still be sold. Leave out those that open orders hold.',
  ...COUNT,
};

export const PRODUCT_FIELDS: readonly EditField[] = [
  { name: 'name', label: 'Name', pattern: NOT_BLANK, required: true },
  {
    name: 'unitPrice',
    label: 'Price',
    hint: 'Orders keep the price that they were placed with.',
    ...PRICE_INPUT,
    parse: priceOf,
  },
  { name: 'reorderLevel', label: 'Reorder at', ...COUNT },
  {
    name: 'discontinued',
    label: 'Supply',
    options: [
      ['false', 'Still bought in'],
      ['true', 'Discontinued'],
    ],
    parse: (text) => text === 'true',
  },
];
