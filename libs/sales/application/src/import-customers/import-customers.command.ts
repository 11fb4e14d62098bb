import { Command } from '@nestjs/cqrs';
import type { CustomerDetails } from '@desk/sales/domain';
import type { ImportResult } from '../importing/import-result.js';

/** Adds the customers that are new. It never changes one that is stored. */
export class ImportCustomers extends Command<ImportResult> {
  constructor(readonly customers: readonly CustomerDetails[]) {
    super();
  }
}
