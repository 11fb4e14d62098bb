import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Shipments } from '@desk/shipping/domain';
import { CancelShipment } from './cancel-shipment.command.js';

@CommandHandler(CancelShipment)
@Pipeline({ authorize: ['clerk'] })
export class CancelShipmentHandler implements ICommandHandler<CancelShipment> {
  constructor(@Inject(Shipments) private readonly shipments: Shipments) {}

  async execute({ orderId }: CancelShipment): Promise<void> {
    const shipment = await this.shipments.findOrPrepare(orderId);
    shipment.cancel();
  }
}
