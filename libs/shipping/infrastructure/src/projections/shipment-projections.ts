import { from, sql } from 'ambit-uow/typeorm';
import type { ShipmentView, ShipmentViews } from '@desk/shipping/application';
import { Shipment } from '@desk/shipping/domain';

export class ShipmentProjections implements ShipmentViews {
  find(orderId: string): Promise<ShipmentView | undefined> {
    return from(Shipment)
      .where((shipment) => shipment.orderId.eq(orderId))
      .select((shipment) => ({
        orderId: shipment.orderId,
        status: shipment.status,
        carrier: shipment.carrier,
        trackingNumber: shipment.trackingNumber,
        shippedAt: shipment.shippedAt,
        hasLabel: sql.boolean`${shipment.labelId} is not null`,
      }))
      .first();
  }
}
