import { Command } from '@nestjs/cqrs';

/** Adds a delivery to a product's stock. With a key, it does so once. */
export class Restock extends Command<void> {
  constructor(
    readonly productId: string,
    readonly quantity: number,
    readonly key?: string,
  ) {
    super();
  }
}
