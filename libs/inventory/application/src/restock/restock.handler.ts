import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Products } from '@desk/inventory/domain';
import { Restock } from './restock.command.js';

@CommandHandler(Restock)
@Pipeline<Restock>({ authorize: ['clerk'], idempotencyKey: ({ key }) => key })
export class RestockHandler implements ICommandHandler<Restock> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ productId, quantity }: Restock): Promise<void> {
    const product = await this.products.get(productId);
    product.restock(quantity);
  }
}
