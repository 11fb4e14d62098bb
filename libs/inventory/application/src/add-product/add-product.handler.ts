import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { InventoryError, Price, Product, Products } from '@desk/inventory/domain';
import { AddProduct } from './add-product.command.js';

@CommandHandler(AddProduct)
@Pipeline<AddProduct>({ authorize: ['clerk'], idempotencyKey: ({ key }) => key })
export class AddProductHandler implements ICommandHandler<AddProduct> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ product }: AddProduct): Promise<void> {
    if (await this.products.find(product.id)) {
      throw new InventoryError('PRODUCT_EXISTS', `There is already a product ${product.id}.`);
    }
    const unitPrice = Price.of(product.unitPrice);
    this.products.add(Product.list({ ...product, unitPrice, discontinued: false }));
  }
}
