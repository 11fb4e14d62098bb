import { sql, type Columns, type Expression } from 'ambit-uow/typeorm';
import { Money, type OrderLine } from '@desk/sales/domain';

/** `OrderLine.total` in SQL. */
export function lineTotal(line: Columns<OrderLine>): Expression<string> {
  return sql.decimal`${line.unitPrice} * ${line.quantity} * (1 - ${line.discount})`;
}

/** Writes a `numeric` as every amount is written, whatever scale the arithmetic gave it. */
export function amount(numeric: string): string {
  return Money.of(numeric).toString();
}
