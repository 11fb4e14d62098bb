import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { ShipmentViews, type ShipmentView } from '../views/shipment-views.js';
import { GetShipment } from './get-shipment.query.js';

@QueryHandler(GetShipment)
@Pipeline({ authorize: ['viewer'] })
export class GetShipmentHandler implements IQueryHandler<GetShipment> {
  constructor(@Inject(ShipmentViews) private readonly views: ShipmentViews) {}

  execute({ orderId }: GetShipment): Promise<ShipmentView | undefined> {
    return this.views.find(orderId);
  }
}
