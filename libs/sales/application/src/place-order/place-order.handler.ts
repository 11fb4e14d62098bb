import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import {
  checkPrices,
  checkTaxRate,
  Customer,
  Customers,
  Ids,
  Order,
  Orders,
  OrderTerms,
  SalesError,
  Stock,
  TaxPolicy,
} from '@desk/sales/domain';
import { toWantedLine } from '../changes/requested-line.js';
import { PlaceOrder, type NewOrder } from './place-order.command.js';

@CommandHandler(PlaceOrder)
@Pipeline<PlaceOrder>({
  authorize: ['clerk'],
  group: true,
  idempotencyKey: ({ options }) => options.key,
})
export class PlaceOrderHandler implements ICommandHandler<PlaceOrder> {
  constructor(
    @Inject(Customers) private readonly customers: Customers,
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Ids) private readonly ids: Ids,
    @Inject(Stock) private readonly stock: Stock,
    @Inject(TaxPolicy) private readonly tax: TaxPolicy,
    @Inject(OrderTerms) private readonly terms: OrderTerms,
  ) {}

  async execute({ order: request }: PlaceOrder): Promise<string> {
    const customer = await this.customerOf(request);
    const lines = await this.stock.reserve(request.lines.map(toWantedLine));
    const order = Order.place(this.ids.next(), customer, lines, {
      now: new Date(),
      holdSeconds: this.terms.holdSeconds,
      taxRate: this.tax.rateFor(customer.address.country),
    });
    checkPrices(order, request.lines);
    checkTaxRate(order, request.expectedTaxRate);
    this.orders.add(order);
    return order.id;
  }

  private async customerOf(request: NewOrder): Promise<Customer> {
    if ('newCustomer' in request) {
      const customer = Customer.register({ ...request.newCustomer, id: this.ids.next() });
      this.customers.add(customer);
      return customer;
    }
    const customer = await this.customers.find(request.customerId);
    if (customer) return customer;
    throw new SalesError('UNKNOWN_CUSTOMER', `There is no customer ${request.customerId}.`);
  }
}
