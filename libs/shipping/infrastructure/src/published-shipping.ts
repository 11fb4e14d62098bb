import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ConfirmShipment } from '@desk/shipping/application';
import type { Dispatch, Shipping } from '@desk/shipping/contracts';

@Injectable()
export class PublishedShipping implements Shipping {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  confirm({ orderId, recipient, ...handover }: Dispatch): Promise<void> {
    return this.commands.execute(new ConfirmShipment(orderId, handover, recipient));
  }
}
