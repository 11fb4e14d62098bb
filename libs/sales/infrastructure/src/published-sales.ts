import { Inject, Injectable } from '@nestjs/common';
import type { Sales } from '@desk/sales/contracts';
import { Orders } from '@desk/sales/domain';

@Injectable()
export class PublishedSales implements Sales {
  constructor(@Inject(Orders) private readonly orders: Orders) {}

  async lockOrder(orderId: string): Promise<boolean> {
    return (await this.orders.find(orderId, { lock: 'share' })) !== undefined;
  }
}
