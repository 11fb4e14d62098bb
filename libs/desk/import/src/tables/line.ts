import type { ImportedLine } from '@desk/sales/application';
import { Discount, OrderLine } from '@desk/sales/domain';
import type { Row } from '../sheets/row.js';

/** The part of an order line that both layouts have, under their own names for the columns. */
export function readLine(
  row: Row,
  columns: Readonly<Record<'product' | 'price' | 'quantity' | 'discount', string>>,
  description: string | null,
): ImportedLine {
  const { product, price, quantity, discount } = columns;
  return {
    productId: row.id(product),
    description,
    unitPrice: row.amount(price),
    quantity: row.integer(quantity, -OrderLine.MAX_QUANTITY, OrderLine.MAX_QUANTITY),
    discount: row.has(discount) ? row.checked(discount, Discount, row.fraction(discount)) : '0',
  };
}
