import { anyOf, where, type Specification } from 'ambit-uow/domain';
import { InventoryError } from './inventory-error.js';
import type { Product } from './product.js';

const SPACES = [' ', '\t', '\r', '\n', '\u00a0'];

/** The code for a new product, without the spaces around it. */
export function productCode(text: string): string {
  const code = text.trim();
  // A URL cannot hold the last two.
  if (!['', '.', '..'].includes(code)) return code;
  throw new InventoryError('INVALID_CODE', `"${text}" is not a code. Use letters or digits.`);
}

/** The products that an older desk stored with spaces around their code. */
export const hasPaddedCode = anyOf(
  ...SPACES.map((space) => where<Product>(({ id }) => id.startsWith(space).or(id.endsWith(space)))),
);

/** The products that an older desk may have stored under this code with spaces around it. */
export function paddedCode(code: string): Specification<Product> {
  return where<Product>(({ id }) => id.contains(code)).and(hasPaddedCode);
}
