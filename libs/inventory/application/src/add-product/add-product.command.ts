import { Command } from '@nestjs/cqrs';

export interface NewProduct {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: string;
  readonly stock: number;
  readonly reorderLevel: number;
}

/** Lists a product for sale. With a key, a repeat succeeds and changes nothing. */
export class AddProduct extends Command<void> {
  constructor(
    readonly product: NewProduct,
    readonly key?: string,
  ) {
    super();
  }
}
