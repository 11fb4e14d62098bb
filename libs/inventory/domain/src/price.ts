import { InventoryError } from './inventory-error.js';

/** A list price. Inventory does no arithmetic on it, so it stays exact decimal text. */
export class Price {
  private constructor(private readonly text: string) {}

  static of(text: string): Price {
    const match = /^(\d{1,12})(?:\.(\d{1,4})0*)?$/.exec(text);
    if (!match) {
      throw new InventoryError(
        'INVALID_PRICE',
        `"${text}" is not a price. Write it like 12.50: not negative, with at most 4 decimals.`,
      );
    }
    const [, whole = '', fraction = ''] = match;
    return new Price(`${Number(whole)}.${fraction.replace(/0+$/, '').padEnd(2, '0')}`);
  }

  /** Two decimals, or as many more as the price has. */
  toString(): string {
    return this.text;
  }
}
