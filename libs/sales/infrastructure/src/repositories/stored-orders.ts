import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import type { Archive } from '@desk/contracts';
import { Order, type Orders } from '@desk/sales/domain';

@Injectable()
export class StoredOrders extends RepositoryAdapter<Order, string> implements Orders {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, Order);
  }

  async involving(customerIds: readonly string[], productIds: readonly string[]): Promise<Order[]> {
    await this.ambit.current().sql('lock table sales.orders in exclusive mode');
    return this.matching(({ customerId, lines }) =>
      customerId.in(customerIds).or(lines.some(({ productId }) => productId.in(productIds))),
    );
  }

  async archive(ids: readonly string[]): Promise<Archive> {
    const uow = this.ambit.current();
    const orders = await uow.sql<{ json: string }>(
      'select to_jsonb(o)::text as json from sales.orders o where id = any($1)',
      [ids],
    );
    const lines = await uow.sql<{ json: string }>(
      'select to_jsonb(l)::text as json from sales.order_lines l where order_id = any($1)',
      [ids],
    );
    for (const order of await this.findMany(ids)) this.remove(order);
    return {
      'sales.orders': orders.map(({ json }) => json),
      'sales.order_lines': lines.map(({ json }) => json),
    };
  }
}
