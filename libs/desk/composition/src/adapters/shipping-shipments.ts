import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { Dispatch, Shipments } from '@desk/sales/domain';
import { ConfirmShipment } from '@desk/shipping/application';

/** Serves the shipments port of sales with shipping's command, which joins the caller's unit. */
@Injectable()
export class ShippingShipments implements Shipments {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  confirm({ orderId, ...handover }: Dispatch): Promise<void> {
    return this.commands.execute(new ConfirmShipment(orderId, handover));
  }
}
