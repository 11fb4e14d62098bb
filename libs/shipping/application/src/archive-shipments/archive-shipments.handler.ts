import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Archive } from '@desk/contracts';
import { Shipments } from '@desk/shipping/domain';
import { ArchiveShipments } from './archive-shipments.command.js';

@CommandHandler(ArchiveShipments)
export class ArchiveShipmentsHandler implements ICommandHandler<ArchiveShipments> {
  constructor(@Inject(Shipments) private readonly shipments: Shipments) {}

  execute({ orderIds }: ArchiveShipments): Promise<Archive> {
    return this.shipments.archive(orderIds);
  }
}
