import { Discount, type WantedLine } from '@desk/sales/domain';

export interface RequestedLine {
  readonly productId: string;
  readonly quantity: number;
  /** A fraction such as `0.15`. */
  readonly discount?: string;
  /** The price that the caller saw. If the line would get another, nothing is changed. */
  readonly expectedPrice?: string;
}

export function toWantedLine({ productId, quantity, discount = '0' }: RequestedLine): WantedLine {
  return { productId, quantity, discount: Discount.of(discount) };
}
