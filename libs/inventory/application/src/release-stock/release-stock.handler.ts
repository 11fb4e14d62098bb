import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Products } from '@desk/inventory/domain';
import { loadItems } from '../stock-items/load-items.js';
import { ReleaseStock } from './release-stock.command.js';

@CommandHandler(ReleaseStock)
@Pipeline({ authorize: ['clerk'] })
export class ReleaseStockHandler implements ICommandHandler<ReleaseStock> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ items }: ReleaseStock): Promise<void> {
    for (const [product, quantity] of await loadItems(this.products, items)) {
      product.release(quantity);
    }
  }
}
