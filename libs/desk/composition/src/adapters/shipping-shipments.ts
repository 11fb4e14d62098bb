import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { Dispatch, Shipments } from '@desk/sales/domain';
import { CancelShipment, ConfirmShipment, PrepareShipment } from '@desk/shipping/application';

/** Serves the shipments port of sales with shipping's commands, which join the caller's unit. */
@Injectable()
export class ShippingShipments implements Shipments {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  prepare(orderId: string): Promise<void> {
    return this.commands.execute(new PrepareShipment(orderId));
  }

  confirm({ orderId, recipient, ...handover }: Dispatch): Promise<void> {
    return this.commands.execute(new ConfirmShipment(orderId, handover, recipient));
  }

  cancel(orderId: string): Promise<void> {
    return this.commands.execute(new CancelShipment(orderId));
  }
}
