import { Query } from '@nestjs/cqrs';
import type { ShipmentView } from '../views/shipment-views.js';

/** The shipment of an order, if it has one. */
export class GetShipment extends Query<ShipmentView | undefined> {
  constructor(readonly orderId: string) {
    super();
  }
}
