import { Command } from '@nestjs/cqrs';
import type { PastOrder } from '@desk/sales/domain';
import type { ImportResult } from '../importing/import-result.js';

export interface ImportedLine {
  readonly productId: string;
  readonly description: string | null;
  readonly unitPrice: string;
  readonly quantity: number;
  readonly discount: string;
}

export interface ImportedOrder extends Omit<PastOrder, 'freight' | 'lines'> {
  readonly freight: string;
  readonly lines: readonly ImportedLine[];
  /** The file describes no line, so a product that was renamed since does not make it wrong. */
  readonly namedAfterProducts?: boolean;
}

/** Adds the past orders that are new. It reserves no stock, and never changes a stored order. */
export class ImportOrders extends Command<ImportResult> {
  constructor(readonly orders: readonly ImportedOrder[]) {
    super();
  }
}
