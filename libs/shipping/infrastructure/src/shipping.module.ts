import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { ShipmentViews, shippingHandlers } from '@desk/shipping/application';
import { Carriers, Labels, Shipment, Shipments } from '@desk/shipping/domain';
import { HttpCarriers } from './carriers/http-carriers.js';
import { LabelFiles } from './labels/label-files.js';
import { ShipmentProjections } from './projections/shipment-projections.js';

/** The shipping context: the delivery of each order. The application provides `ShippingSettings`. */
@Module({
  imports: [AmbitModule.forFeature([{ provide: Shipments, aggregate: Shipment }])],
  providers: [
    ...shippingHandlers,
    { provide: Labels, useClass: LabelFiles },
    { provide: Carriers, useClass: HttpCarriers },
    { provide: ShipmentViews, useClass: ShipmentProjections },
  ],
})
export class ShippingModule {}
