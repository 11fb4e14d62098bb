import { Command } from '@nestjs/cqrs';
import type { ProductDetails } from '@desk/inventory/domain';

export interface ImportedProduct extends Omit<ProductDetails, 'unitPrice'> {
  readonly unitPrice: string;
}

export interface ProductDifference {
  readonly id: string;
  readonly field: string;
  readonly stored: string;
  readonly given: string;
}

export interface ProductImportResult {
  /** The ids of the products that were new. */
  readonly added: readonly string[];
  readonly unchanged: number;
  /** One for each product that is stored with other values. The stored one is kept. */
  readonly differences: readonly ProductDifference[];
}

/** Adds the products that are new. It never changes one that is stored, nor its stock. */
export class ImportProducts extends Command<ProductImportResult> {
  constructor(readonly products: readonly ImportedProduct[]) {
    super();
  }
}
