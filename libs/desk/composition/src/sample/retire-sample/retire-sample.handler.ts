import { Inject } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { ReleaseStock } from '@desk/inventory/application';
import { RebuildDailySales } from '@desk/sales/application';
import type { StockItem } from '@desk/sales/domain';
import { SAMPLE_IDS } from '../sample-data.js';
import { RetireSample } from './retire-sample.command.js';

@CommandHandler(RetireSample)
export class RetireSampleHandler implements ICommandHandler<RetireSample> {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async execute(): Promise<boolean> {
    const uow = this.ambit.current();
    const [sample] = await uow.sql<{ state: string }>('select state from desk.sample for update');
    if (sample?.state === 'retired') return false;
    await uow.sql(`update desk.sample set state = 'retired'`);
    if (sample?.state !== 'active') return false;

    // An order that committed between two of the moves would be left without its products.
    await uow.sql('lock table inventory.products, sales.orders in exclusive mode');
    const orders = await this.ordersOnSample();
    await this.releaseOwnProducts(orders);
    // Rows that refer to others come first.
    await this.archive('shipping.shipments', 'order_id', orders);
    await this.archive('sales.order_lines', 'order_id', orders);
    await this.archive('sales.orders', 'id', orders);
    await this.archive('sales.customers', 'id', SAMPLE_IDS.customers);
    await this.archive('inventory.products', 'id', SAMPLE_IDS.products);
    await this.commands.execute(new RebuildDailySales());
    return true;
  }

  private async ordersOnSample(): Promise<string[]> {
    const rows = await this.ambit.current().sql<{ id: string }>(
      `select id from sales.orders where customer_id = any($1)
        union select order_id from sales.order_lines where product_id = any($2)`,
      [SAMPLE_IDS.customers, SAMPLE_IDS.products],
    );
    return rows.map(({ id }) => id);
  }

  // An open order may hold the stock of a product that a user added, which stays in the desk.
  private async releaseOwnProducts(orders: readonly string[]): Promise<void> {
    const held = await this.ambit.current().sql<StockItem>(
      `select l.product_id as "productId", l.quantity
         from sales.orders o join sales.order_lines l on l.order_id = o.id
        where o.id = any($1) and o.status in ('placed', 'confirmed')
          and l.product_id <> all($2)`,
      [orders, SAMPLE_IDS.products],
    );
    if (held.length > 0) await this.commands.execute(new ReleaseStock(held));
  }

  private async archive(table: string, column: string, ids: readonly string[]): Promise<void> {
    await this.ambit.current().sql(
      `with moved as (delete from ${table} where ${column} = any($1) returning *)
       insert into desk.sample_archive (source, content) select $2, to_jsonb(moved) from moved`,
      [ids, table],
    );
  }
}
