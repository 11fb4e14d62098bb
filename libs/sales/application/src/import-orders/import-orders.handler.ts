import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Discount, Money, Order, Orders, type OrderLine } from '@desk/sales/domain';
import { addMissing, type Facts } from '../importing/add-missing.js';
import type { ImportResult } from '../importing/import-result.js';
import { ImportOrders, type ImportedOrder } from './import-orders.command.js';

@CommandHandler(ImportOrders)
export class ImportOrdersHandler implements ICommandHandler<ImportOrders> {
  constructor(@Inject(Orders) private readonly orders: Orders) {}

  async execute({ orders }: ImportOrders): Promise<ImportResult> {
    const undescribed = new Set(orders.flatMap((each) => (each.namedAfterProducts ? each.id : [])));
    return addMissing(this.orders, orders.map(toOrder), (order) =>
      factsOf(order, !undescribed.has(order.id)),
    );
  }
}

function toOrder({ namedAfterProducts: _named, ...order }: ImportedOrder): Order {
  return Order.fromHistory({
    ...order,
    freight: Money.of(order.freight),
    lines: order.lines.map((line) => ({
      ...line,
      unitPrice: Money.of(line.unitPrice),
      discount: Discount.of(line.discount),
    })),
  });
}

function factsOf(order: Order, described: boolean): Facts {
  const facts = {
    customerId: order.customerId,
    'number of lines': String(order.lines.length),
    placedAt: order.placedAt.toISOString(),
    // Shipping or cancelling an order at the desk does not make the file wrong.
    status: order.statusChangedAt ? 'placed' : order.status,
    freight: String(order.freight),
    shipToName: order.shipToName,
    ...order.shipTo,
  };
  // Sorted, since a file may list the same lines in another order.
  const lines = order.lines.map((line) => describe(line, described)).sort();
  return [...Object.entries(facts), ...lines.map((line) => ['the line', line] as const)];
}

function describe(line: OrderLine, described: boolean): string {
  const { productId, description, quantity, unitPrice, discount } = line;
  const product = described ? `${productId} ${description ?? ''}` : productId;
  return `${product}: ${quantity} at ${unitPrice} less ${discount}`;
}
