import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import {
  Customers,
  Discount,
  Order,
  OrderIds,
  Orders,
  SalesError,
  Stock,
} from '@desk/sales/domain';
import { PlaceOrder } from './place-order.command.js';

@CommandHandler(PlaceOrder)
export class PlaceOrderHandler implements ICommandHandler<PlaceOrder> {
  constructor(
    @Inject(Customers) private readonly customers: Customers,
    @Inject(Orders) private readonly orders: Orders,
    @Inject(OrderIds) private readonly ids: OrderIds,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ customerId, lines }: PlaceOrder): Promise<string> {
    const customer = await this.customers.find(customerId);
    if (!customer) throw new SalesError('UNKNOWN_CUSTOMER', `There is no customer ${customerId}.`);

    const reserved = await this.stock.reserve(
      lines.map((line) => ({ ...line, discount: Discount.of(line.discount ?? '0') })),
    );
    const order = Order.place(this.ids.next(), customer, reserved, new Date());
    this.orders.add(order);
    return order.id;
  }
}
