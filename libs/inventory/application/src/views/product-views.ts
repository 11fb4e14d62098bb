export interface ProductView {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: string;
  /** The units that no order has reserved. */
  readonly stock: number;
  readonly reorderLevel: number;
  readonly discontinued: boolean;
  readonly version: number;
}

export interface ProductSearch {
  readonly limit: number;
  readonly after?: string;
  readonly ids?: readonly string[];
  /** Part of the id or the name, whatever its case and accents. */
  readonly q?: string;
  /** Only the products that it is time to buy in again. */
  readonly lowStock?: boolean;
  /** Only the products that an older desk stored with spaces around their code. */
  readonly padded?: boolean;
}

export interface ProductPage {
  readonly items: readonly ProductView[];
  readonly next: string | null;
}

/** Products and their stock as plain data, for queries. */
export abstract class ProductViews {
  abstract find(id: string): Promise<ProductView | undefined>;

  /** By name, after a product whose id or name is the very text that was looked for. */
  abstract list(search: ProductSearch): Promise<ProductPage>;
}
