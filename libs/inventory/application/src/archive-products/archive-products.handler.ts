import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Archive } from '@desk/contracts';
import { Products } from '@desk/inventory/domain';
import { ArchiveProducts } from './archive-products.command.js';

@CommandHandler(ArchiveProducts)
export class ArchiveProductsHandler implements ICommandHandler<ArchiveProducts> {
  constructor(@Inject(Products) private readonly products: Products) {}

  execute({ productIds }: ArchiveProducts): Promise<Archive> {
    return this.products.archive(productIds);
  }
}
