import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Customers, Orders, Stock } from '@desk/sales/domain';
import { ArchiveSales, type ArchivedSales } from './archive-sales.command.js';

@CommandHandler(ArchiveSales)
export class ArchiveSalesHandler implements ICommandHandler<ArchiveSales> {
  constructor(
    @Inject(Customers) private readonly customers: Customers,
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ customerIds, productIds }: ArchiveSales): Promise<ArchivedSales> {
    const orders = await this.orders.involving(customerIds, productIds);
    // An open order may also hold the stock of a product that stays.
    const held = orders.flatMap((order) => order.heldStock());
    await this.stock.release(held.filter(({ productId }) => !productIds.includes(productId)));
    const orderIds = orders.map(({ id }) => id);
    const archive = {
      ...(await this.orders.archive(orderIds)),
      ...(await this.customers.archive(customerIds)),
    };
    return { orderIds, archive };
  }
}
