import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Price, Product, Products } from '@desk/inventory/domain';
import {
  ImportProducts,
  type ProductDifference,
  type ProductImportResult,
} from './import-products.command.js';

// Today's stock is left out: selling a product does not make the file wrong.
const COMPARED = ['name', 'unitPrice', 'openingStock', 'reorderLevel', 'discontinued'] as const;

@CommandHandler(ImportProducts)
export class ImportProductsHandler implements ICommandHandler<ImportProducts> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ products }: ImportProducts): Promise<ProductImportResult> {
    const stored = await this.products.findMany(products.map(({ id }) => id));
    const known = new Map(stored.map((product) => [product.id, product]));
    const differences: ProductDifference[] = [];
    const added: string[] = [];
    for (const details of products) {
      const product = Product.list({ ...details, unitPrice: Price.of(details.unitPrice) });
      const existing = known.get(product.id);
      if (existing) {
        differences.push(...compare(existing, product).slice(0, 1));
      } else {
        this.products.add(product);
        known.set(product.id, product);
        added.push(product.id);
      }
    }
    return { added, unchanged: products.length - added.length - differences.length, differences };
  }
}

function compare(stored: Product, given: Product): ProductDifference[] {
  return COMPARED.map((field) => ({
    id: stored.id,
    field,
    stored: String(stored[field]),
    given: String(given[field]),
  })).filter((values) => values.stored !== values.given);
}
