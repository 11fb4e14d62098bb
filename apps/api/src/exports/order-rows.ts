import type { OrderView } from '@desk/sales/application';

export const COLUMNS = [
  'Order',
  'Placed at',
  'Status',
  'Customer id',
  'Customer',
  'Country',
  'Line',
  'Product id',
  'Description',
  'Unit price',
  'Quantity',
  'Discount',
  'Line total',
];

/** A row for each line of the order. */
export function rowsOf(order: OrderView): (string | number | null)[][] {
  return order.lines.map((line) => [
    asText(order.id),
    order.placedAt.toISOString(),
    order.status,
    asText(order.customerId),
    asText(order.customerName),
    asText(order.country),
    line.position,
    asText(line.productId),
    asText(line.description),
    line.unitPrice,
    line.quantity,
    line.discount,
    line.total,
  ]);
}

// A spreadsheet would run these as formulas. The library's own escape also spoils negative amounts.
function asText(text: string | null): string | null {
  return text !== null && /^([\t\r\n]|\s*[=+\-@＝＋－＠])/.test(text) ? `'${text}` : text;
}
