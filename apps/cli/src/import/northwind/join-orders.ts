import type { HistoryEntry } from '@desk/composition';
import type { ImportedLine } from '@desk/sales/application';
import type { Faults } from '../faults.js';
import type { Dataset, Sourced } from './read-files.js';

const MAX_LINES = 5000;

/** The names of the customers and products that the files refer to, by id. */
export interface Names {
  readonly customers: ReadonlyMap<string, string>;
  readonly products: ReadonlyMap<string, string>;
}

/** Puts each order together with its lines and its carrier. A reference to nothing is a fault. */
export function joinOrders(
  dataset: Dataset,
  names: Names,
  faults: Faults,
): Sourced<HistoryEntry>[] {
  const linesOf = new Map(dataset.orders.all.map(({ value }) => [value.id, [] as ImportedLine[]]));
  for (const { value, row } of dataset.lines.all) {
    const { orderId, ...line } = value;
    const description = names.products.get(line.productId) ?? null;
    if (description === null) {
      faults.add(
        row.fault('productID', `Product ${line.productId} is in neither the files nor the desk.`),
      );
    }
    const lines = linesOf.get(orderId);
    if (lines) lines.push({ ...line, description });
    else
      faults.add(
        row.fault(
          'orderID',
          `Order ${orderId} is not in the files. Import an order together with its lines.`,
        ),
      );
  }

  const shippers = dataset.shippers.byKey;
  return dataset.orders.all.map(({ value, row }) => {
    const { shipperId, shippedAt, ...order } = value;
    const lines = linesOf.get(order.id) ?? [];
    if (lines.length === 0) {
      faults.add(
        row.fault(
          'orderID',
          `Order ${order.id} has no line in the files. Import an order together with its lines.`,
        ),
      );
    } else if (lines.length > MAX_LINES) {
      faults.add(
        row.fault(
          'orderID',
          `Order ${order.id} has ${lines.length} lines. The limit is ${MAX_LINES}.`,
        ),
      );
    }
    if (order.customerId !== null && !names.customers.has(order.customerId)) {
      faults.add(
        row.fault(
          'customerID',
          `Customer ${order.customerId} is in neither the files nor the desk.`,
        ),
      );
    }
    if (shipperId !== null && shippers.size > 0 && !shippers.has(shipperId)) {
      faults.add(row.fault('shipVia', `Shipper ${shipperId} is not among the shippers.`));
    }
    const carrier = shipperId && (shippers.get(shipperId)?.value.name ?? shipperId);
    return { row, value: { ...order, lines, shipment: shippedAt && { carrier, shippedAt } } };
  });
}
