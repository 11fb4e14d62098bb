import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import type { Reservation } from '@desk/inventory/contracts';
import { Products, refuseShortages } from '@desk/inventory/domain';
import { loadItems, quantitiesOf } from '../stock-items/load-items.js';
import { ReserveStock } from './reserve-stock.command.js';

@CommandHandler(ReserveStock)
@Pipeline({ authorize: ['clerk'] })
export class ReserveStockHandler implements ICommandHandler<ReserveStock> {
  constructor(@Inject(Products) private readonly products: Products) {}

  async execute({ items, held }: ReserveStock): Promise<Reservation[]> {
    const wanted = await loadItems(this.products, items);
    const own = quantitiesOf(held);
    refuseShortages(
      wanted.flatMap(([product, quantity]) => product.shortageOf(quantity, own.get(product.id))),
    );
    for (const [product, quantity] of wanted) product.reserve(quantity);
    return wanted.map(([{ id, name, unitPrice }]) => ({
      productId: id,
      name,
      unitPrice: String(unitPrice),
    }));
  }
}
