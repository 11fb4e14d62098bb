import { Command } from '@nestjs/cqrs';
import type { ChangeOptions } from '../changes/change-options.js';
import type { RequestedLine } from '../changes/requested-line.js';

/** Replaces the lines of an open order, and reserves or releases the difference. */
export class AmendOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly lines: readonly RequestedLine[],
    readonly options: ChangeOptions = {},
  ) {
    super();
  }
}
