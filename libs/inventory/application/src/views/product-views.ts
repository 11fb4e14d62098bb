export interface ProductView {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: string;
  /** The units that no order has reserved. */
  readonly stock: number;
  readonly reorderLevel: number;
  readonly discontinued: boolean;
}

export interface ProductSearch {
  readonly limit: number;
  readonly ids?: readonly string[];
  /** The last product of the page before. */
  readonly after?: Pick<ProductView, 'name' | 'id'>;
}

/** Products and their stock as plain data, for queries. */
export abstract class ProductViews {
  /** By name, then id. */
  abstract list(search: ProductSearch): Promise<ProductView[]>;
}
