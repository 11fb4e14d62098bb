import { Command } from '@nestjs/cqrs';
import type { Archive } from '@desk/contracts';

/** Removes the shipments of these orders, and gives their rows. */
export class ArchiveShipments extends Command<Archive> {
  constructor(readonly orderIds: readonly string[]) {
    super();
  }
}
