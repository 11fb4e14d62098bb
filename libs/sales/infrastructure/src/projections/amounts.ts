import { Money } from '@desk/sales/domain';

/** `OrderLine.total` in SQL, for a row of `sales.order_lines` named `l`. */
export const LINE_TOTAL = 'l.unit_price * l.quantity * (1 - l.discount)';

/** Writes a `numeric` as every amount is written, whatever scale the arithmetic gave it. */
export function amount(numeric: string): string {
  return Money.of(numeric).toString();
}
