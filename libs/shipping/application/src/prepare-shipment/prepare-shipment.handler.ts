import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Shipments } from '@desk/shipping/domain';
import { PrepareShipment } from './prepare-shipment.command.js';

@CommandHandler(PrepareShipment)
@Pipeline({ authorize: ['clerk'] })
export class PrepareShipmentHandler implements ICommandHandler<PrepareShipment> {
  constructor(@Inject(Shipments) private readonly shipments: Shipments) {}

  async execute({ orderId }: PrepareShipment): Promise<void> {
    await this.shipments.findOrPrepare(orderId);
  }
}
