import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { ShipmentView, ShipmentViews } from '@desk/shipping/application';

@Injectable()
export class SqlShipmentViews implements ShipmentViews {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async find(orderId: string): Promise<ShipmentView | undefined> {
    const [shipment] = await this.ambit.current().sql<ShipmentView>(
      `select order_id as "orderId", status, carrier, tracking_number as "trackingNumber",
              shipped_at as "shippedAt"
         from shipping.shipments
        where order_id = $1`,
      [orderId],
    );
    return shipment;
  }
}
