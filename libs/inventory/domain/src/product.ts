import { InventoryError } from './inventory-error.js';
import type { Price } from './price.js';

export interface ProductDetails {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: Price;
  readonly stock: number;
  readonly reorderLevel: number;
  /** It will not be bought in again. What is left can still be sold. */
  readonly discontinued: boolean;
}

/** Something that the desk sells. Its stock never goes below zero. */
export class Product {
  declare readonly version: number;
  /** The stock that it was listed with. */
  readonly openingStock: number;

  private constructor(
    readonly id: string,
    readonly name: string,
    readonly unitPrice: Price,
    /** The units that no order has reserved. */
    public stock: number,
    readonly reorderLevel: number,
    readonly discontinued: boolean,
  ) {
    this.openingStock = stock;
  }

  static list({ id, name, unitPrice, stock, reorderLevel, discontinued }: ProductDetails): Product {
    checkCount(`The stock of product ${id}`, stock, 0);
    checkCount(`The reorder level of product ${id}`, reorderLevel, 0);
    return new Product(id, name, unitPrice, stock, reorderLevel, discontinued);
  }

  reserve(quantity: number): void {
    checkCount(`The quantity of product ${this.id}`, quantity, 1);
    if (quantity > this.stock) {
      throw new InventoryError(
        'OUT_OF_STOCK',
        `Not enough stock of ${this.name} (product ${this.id}): ${quantity} requested, ${this.stock} available.`,
        { productId: this.id, requested: quantity, available: this.stock },
      );
    }
    this.stock -= quantity;
  }

  release(quantity: number): void {
    checkCount(`The quantity of product ${this.id}`, quantity, 1);
    this.stock += quantity;
  }
}

function checkCount(what: string, count: number, least: number): void {
  if (!Number.isSafeInteger(count) || count < least) {
    throw new InventoryError(
      'INVALID_QUANTITY',
      `${what} must be a whole number of at least ${least}, not ${count}.`,
    );
  }
}
