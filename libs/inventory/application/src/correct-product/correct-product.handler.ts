import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Price, Products } from '@desk/inventory/domain';
import { CorrectProduct } from './correct-product.command.js';

@CommandHandler(CorrectProduct)
@Pipeline<CorrectProduct>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class CorrectProductHandler implements ICommandHandler<CorrectProduct> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({
    productId,
    changes,
    options: { expectedVersion },
  }: CorrectProduct): Promise<void> {
    const product = await this.products.get(productId, { expectedVersion });
    const unitPrice = changes.unitPrice === undefined ? undefined : Price.of(changes.unitPrice);
    product.correct({ ...changes, unitPrice });
  }
}
