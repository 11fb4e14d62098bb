import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Labels, labelText, Shipments } from '@desk/shipping/domain';
import { ConfirmShipment } from './confirm-shipment.command.js';

@CommandHandler(ConfirmShipment)
@Pipeline({ authorize: ['clerk'] })
export class ConfirmShipmentHandler implements ICommandHandler<ConfirmShipment> {
  constructor(
    @Inject(Shipments) private readonly shipments: Shipments,
    @Inject(Labels) private readonly labels: Labels,
  ) {}

  async execute({ orderId, handover, recipient }: ConfirmShipment): Promise<void> {
    const shipment = await this.shipments.findOrPrepare(orderId);
    shipment.confirm(handover);
    shipment.attachLabel(this.labels.add(labelText(shipment, recipient)));
  }
}
