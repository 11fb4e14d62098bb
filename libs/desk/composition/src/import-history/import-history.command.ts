import { Command } from '@nestjs/cqrs';
import type { ImportedOrder, ImportResult } from '@desk/sales/application';

export interface HistoryEntry extends Omit<ImportedOrder, 'shipped'> {
  readonly shipment: { readonly carrier: string | null; readonly shippedAt: Date } | null;
}

/** Adds past orders and their shipments in one unit, so that no order is half imported. */
export class ImportHistory extends Command<ImportResult> {
  constructor(readonly entries: readonly HistoryEntry[]) {
    super();
  }
}
