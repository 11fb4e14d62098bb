import { Global, Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { ShipmentViews, shippingHandlers } from '@desk/shipping/application';
import { Shipping } from '@desk/shipping/contracts';
import { Carriers, Labels, Shipments } from '@desk/shipping/domain';
import { HttpCarriers } from './carriers/http-carriers.js';
import { LabelFiles } from './labels/label-files.js';
import { ShipmentProjections } from './projections/shipment-projections.js';
import { PublishedShipping } from './published-shipping.js';
import { StoredShipments } from './repositories/stored-shipments.js';

/** The shipping context: the delivery of each order. The application provides `ShippingSettings`. */
@Global()
@Module({
  imports: [AmbitModule.forFeature([{ provide: Shipments, useClass: StoredShipments }])],
  providers: [
    ...shippingHandlers,
    { provide: Labels, useClass: LabelFiles },
    { provide: Carriers, useClass: HttpCarriers },
    { provide: ShipmentViews, useClass: ShipmentProjections },
    { provide: Shipping, useClass: PublishedShipping },
  ],
  exports: [Shipping],
})
export class ShippingModule {}
