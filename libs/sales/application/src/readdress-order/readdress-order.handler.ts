import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Customers, Orders, SalesError, TaxPolicy } from '@desk/sales/domain';
import { ReaddressOrder } from './readdress-order.command.js';

@CommandHandler(ReaddressOrder)
@Pipeline<ReaddressOrder>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class ReaddressOrderHandler implements ICommandHandler<ReaddressOrder> {
  constructor(
    @Inject(Customers) private readonly customers: Customers,
    @Inject(Orders) private readonly orders: Orders,
    @Inject(TaxPolicy) private readonly tax: TaxPolicy,
  ) {}

  async execute({ orderId, options }: ReaddressOrder): Promise<void> {
    const { expectedVersion, customerVersion } = options;
    const order = await this.orders.get(orderId, { expectedVersion });
    if (order.customerId === null) {
      throw new SalesError('UNKNOWN_CUSTOMER', `Order ${orderId} has no customer.`);
    }
    const customer = await this.customers.get(order.customerId);
    if (customerVersion !== undefined && customerVersion !== customer.version) {
      throw new SalesError(
        'CUSTOMER_CHANGED',
        'The customer has been corrected again. Check the address, then try again.',
      );
    }
    order.readdress(customer, this.tax.rateFor(customer.address.country));
  }
}
