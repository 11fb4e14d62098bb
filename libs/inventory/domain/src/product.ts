import { where } from 'ambit-uow/domain';
import { InventoryError } from './inventory-error.js';
import type { Price } from './price.js';
import { refuseShortages, type Shortage } from './shortage.js';

export interface ProductDetails {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: Price;
  readonly stock: number;
  readonly reorderLevel: number;
  /** It will not be bought in again. What is left can still be sold. */
  readonly discontinued: boolean;
}

/** The values to put right. A code stays, since orders refer to it. */
export type ProductCorrection = Partial<Omit<ProductDetails, 'id'>>;

/** Something that the desk sells. Its stock never goes below zero. */
export class Product {
  /** The most that can be listed or restocked to. The column has room for releases above it. */
  static readonly MAX_STOCK = 1_000_000_000;

  declare readonly version: number;
  /** The stock that it was listed with. */
  readonly openingStock: number;

  private constructor(
    readonly id: string,
    readonly name: string,
    readonly unitPrice: Price,
    /** The units that no order has reserved. */
    readonly stock: number,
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

  /** Orders keep the name and the price that they were placed with. */
  correct(correction: ProductCorrection): void {
    const { name = this.name, unitPrice = this.unitPrice } = correction;
    const { reorderLevel = this.reorderLevel, discontinued = this.discontinued } = correction;
    checkCount(`The reorder level of product ${this.id}`, reorderLevel, 0);
    // Releases may have taken the stock past the limit, which must not bar another correction.
    const { stock = this.stock } = correction;
    if (stock !== this.stock) checkCount(`The stock of product ${this.id}`, stock, 0);
    Object.assign(this, { name, unitPrice, stock, reorderLevel, discontinued });
  }

  /** What keeps an order that holds `held` units from reserving `quantity` more, if anything. */
  shortageOf(quantity: number, held = 0): Shortage[] {
    checkCount(`The quantity of product ${this.id}`, quantity, 1);
    if (quantity <= this.stock) return [];
    const { id: productId, name, stock } = this;
    return [{ productId, name, requested: held + quantity, available: held + stock, held }];
  }

  reserve(quantity: number): void {
    refuseShortages(this.shortageOf(quantity));
    this.adjustStock(-quantity);
  }

  release(quantity: number): void {
    checkCount(`The quantity of product ${this.id}`, quantity, 1);
    this.adjustStock(quantity);
  }

  restock(quantity: number): void {
    checkCount(`The quantity of product ${this.id}`, quantity, 1);
    checkCount(`The stock of product ${this.id}`, this.stock + quantity, 0);
    this.adjustStock(quantity);
  }

  private adjustStock(by: number): void {
    Object.assign(this, { stock: this.stock + by });
  }
}

/** The products that it is time to buy in again. A reorder level of 0 means never. */
export const lowOnStock = where<Product>(({ stock, reorderLevel, discontinued }) =>
  stock.lte(reorderLevel).and(reorderLevel.gt(0)).and(discontinued.eq(false)),
);

function checkCount(what: string, count: number, least: number): void {
  if (!Number.isSafeInteger(count) || count < least || count > Product.MAX_STOCK) {
    throw new InventoryError(
      'INVALID_QUANTITY',
      `${what} must be a whole number of at least ${least} and at most ${Product.MAX_STOCK}, not ${count}.`,
    );
  }
}
