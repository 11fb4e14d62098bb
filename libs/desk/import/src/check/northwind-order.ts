import type { ImportedLine } from '@desk/sales/application';
import type { Faults } from '../run/faults.js';
import type { Row } from '../sheets/row.js';
import { orderDetails, orders } from '../tables/northwind.js';
import type { Plan } from './plan.js';

const TOGETHER = 'Import an order together with its lines.';

/**
 * Puts an order together from its rows in the orders and the order details. Unless `allRead`, a
 * row that seems to be missing may be one that has a fault of its own.
 */
export function addNorthwindOrder(
  rows: readonly [Row, ...Row[]],
  plan: Plan,
  faults: Faults,
  allRead: boolean,
): void {
  const [head, twin] = rows.filter(({ sheet }) => sheet.table === orders);
  const details = rows.filter(({ sheet }) => sheet.table === orderDetails);
  const lines = readLines(details, plan, faults);
  if (!head) {
    const id = rows[0].id('orderID');
    if (allRead) throw rows[0].fault('orderID', `Order ${id} is not in the files. ${TOGETHER}`);
    return;
  }

  const { shipperId, shippedAt, ...order } = orders.read(head);
  if (twin) throw twin.fault('orderID', `Order ${order.id} is also in ${head.where}.`);
  if (details.length === 0 && allRead) {
    throw head.fault('orderID', `Order ${order.id} has no line in the files. ${TOGETHER}`);
  }
  if (order.customerId !== null) plan.customers.refer(head, 'customerID', order.customerId);
  const shipper = shipperId && plan.shippers.nameOf(shipperId);
  if (shipper === undefined && plan.shippers.size > 0 && allRead) {
    throw head.fault('shipVia', `Shipper ${shipperId} is not among the shippers.`);
  }
  const shipment = shippedAt === null ? null : { carrier: shipper ?? shipperId, shippedAt };
  plan.add({ ...order, shipment, lines, described: false }, head);
}

function readLines(rows: readonly Row[], plan: Plan, faults: Faults): ImportedLine[] {
  const seen = new Map<string, Row>();
  const read = (row: Row): ImportedLine => {
    const { orderId, line } = orderDetails.read(row);
    const first = seen.get(line.productId);
    if (first) {
      throw row.fault(
        'productID',
        `Order ${orderId} has product ${line.productId} in ${first.where} too.`,
      );
    }
    seen.set(line.productId, row);
    plan.products.refer(row, 'productID', line.productId);
    return line;
  };
  return rows.flatMap((row) => faults.attempt(() => read(row)) ?? []);
}
