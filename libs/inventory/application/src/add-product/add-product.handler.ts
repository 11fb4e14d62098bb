import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import {
  InventoryError,
  paddedCode,
  Price,
  Product,
  productCode,
  Products,
} from '@desk/inventory/domain';
import { AddProduct } from './add-product.command.js';

@CommandHandler(AddProduct)
@Pipeline<AddProduct>({ authorize: ['clerk'], idempotencyKey: ({ key }) => key })
export class AddProductHandler implements ICommandHandler<AddProduct> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ product }: AddProduct): Promise<void> {
    const id = productCode(product.id);
    const taken =
      (await this.products.find(id)) ??
      (await this.products.matching(paddedCode(id))).find((other) => other.id.trim() === id);
    if (taken) {
      throw new InventoryError('PRODUCT_EXISTS', `There is already a product ${id}.`);
    }
    const unitPrice = Price.of(product.unitPrice);
    this.products.add(Product.list({ ...product, id, unitPrice, discontinued: false }));
  }
}
