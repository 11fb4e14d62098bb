import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Shipment, Shipments } from '@desk/shipping/domain';
import { ConfirmShipment } from './confirm-shipment.command.js';

@CommandHandler(ConfirmShipment)
export class ConfirmShipmentHandler implements ICommandHandler<ConfirmShipment> {
  constructor(@Inject(Shipments) private readonly shipments: Shipments) {}

  async execute({ orderId, handover }: ConfirmShipment): Promise<void> {
    const prepared = await this.shipments.find(orderId);
    const shipment = prepared ?? Shipment.prepare(orderId);
    shipment.confirm(handover);
    if (!prepared) this.shipments.add(shipment);
  }
}
