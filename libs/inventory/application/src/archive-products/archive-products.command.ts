import { Command } from '@nestjs/cqrs';
import type { Archive } from '@desk/contracts';

/** Removes these products, and gives their rows. */
export class ArchiveProducts extends Command<Archive> {
  constructor(readonly productIds: readonly string[]) {
    super();
  }
}
