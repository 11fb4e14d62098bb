import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import type { Archive } from '@desk/contracts';
import { Shipment, type Shipments } from '@desk/shipping/domain';

@Injectable()
export class StoredShipments extends RepositoryAdapter<Shipment, string> implements Shipments {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, Shipment);
  }

  async findOrPrepare(orderId: string): Promise<Shipment> {
    const found = await this.find(orderId);
    if (found) return found;
    const shipment = Shipment.prepare(orderId);
    this.add(shipment);
    return shipment;
  }

  async archive(orderIds: readonly string[]): Promise<Archive> {
    const rows = await this.ambit
      .current()
      .sql<{ json: string }>(
        'select to_jsonb(s)::text as json from shipping.shipments s where order_id = any($1)',
        [orderIds],
      );
    for (const shipment of await this.findMany(orderIds)) this.remove(shipment);
    return { 'shipping.shipments': rows.map(({ json }) => json) };
  }
}
