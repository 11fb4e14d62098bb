import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { ImportProducts } from '@desk/inventory/application';
import {
  ConfirmOrder,
  ImportCustomers,
  PlaceOrder,
  RebuildDailySales,
} from '@desk/sales/application';
import { ImportHistory } from '../../import-history/import-history.command.js';
import {
  openSampleOrders,
  pastSampleOrders,
  sampleCustomers,
  sampleProducts,
} from '../sample-data.js';
import { AddSample } from './add-sample.command.js';

const IS_NEW = `state = 'unused'
  and not exists (select from sales.customers)
  and not exists (select from sales.orders)
  and not exists (select from inventory.products)`;

@CommandHandler(AddSample)
export class AddSampleHandler implements ICommandHandler<AddSample> {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async execute(): Promise<void> {
    const uow = this.ambit.current();
    // The row lock makes a second start, or an import, wait for this unit.
    const unused = await uow.sql(`select from desk.sample where ${IS_NEW} for update`);
    if (unused.length === 0) return;

    // A clerk of another process may be adding the first product. No row lock covers that.
    await uow.sql('lock table inventory.products, sales.customers, sales.orders in exclusive mode');
    const claimed = await uow.sql(
      `update desk.sample set state = 'active' where ${IS_NEW} returning state`,
    );
    if (claimed.length === 0) return;
    await this.commands.execute(new ImportCustomers(sampleCustomers));
    await this.commands.execute(new ImportProducts(sampleProducts));
    await this.commands.execute(new ImportHistory(pastSampleOrders(new Date())));
    await this.commands.execute(new RebuildDailySales());
    // These are placed as a clerk's are, so that a newcomer can amend, cancel and ship them.
    for (const order of openSampleOrders) {
      await this.commands.execute(
        new ConfirmOrder(await this.commands.execute(new PlaceOrder(order))),
      );
    }
  }
}
