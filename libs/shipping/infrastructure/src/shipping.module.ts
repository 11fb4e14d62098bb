import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { ShipmentViews, shippingHandlers } from '@desk/shipping/application';
import { Shipment, Shipments } from '@desk/shipping/domain';
import { SqlShipmentViews } from './projections/sql-shipment-views.js';

/** The shipping context: the delivery of each order. */
@Module({
  imports: [AmbitModule.forFeature([{ provide: Shipments, aggregate: Shipment }])],
  providers: [...shippingHandlers, { provide: ShipmentViews, useClass: SqlShipmentViews }],
})
export class ShippingModule {}
