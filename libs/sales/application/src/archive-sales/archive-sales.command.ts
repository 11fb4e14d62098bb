import { Command } from '@nestjs/cqrs';
import type { Archive } from '@desk/contracts';

export interface ArchivedSales {
  readonly orderIds: readonly string[];
  readonly archive: Archive;
}

/** Removes these customers, and each order that has one of them or one of these archived products. */
export class ArchiveSales extends Command<ArchivedSales> {
  constructor(
    readonly customerIds: readonly string[],
    readonly productIds: readonly string[],
  ) {
    super();
  }
}
