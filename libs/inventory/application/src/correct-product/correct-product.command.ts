import { Command } from '@nestjs/cqrs';
import type { ProductCorrection } from '@desk/inventory/domain';

/** Sets the given values of a product, and leaves the rest. */
export class CorrectProduct extends Command<void> {
  constructor(
    readonly productId: string,
    readonly changes: Omit<ProductCorrection, 'unitPrice'> & { readonly unitPrice?: string },
    readonly options: { readonly expectedVersion?: number; readonly key?: string } = {},
  ) {
    super();
  }
}
