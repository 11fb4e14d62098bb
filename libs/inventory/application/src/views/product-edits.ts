import type { EditPage, EditPaging } from '@desk/contracts';

export interface ProductEditSearch extends EditPaging {
  /** Leaves out what orders did to the stock, which soon outnumbers all else. */
  readonly withoutOrders?: boolean;
}

/** The audit trail of products. */
export abstract class ProductEdits {
  abstract list(productId: string, search: ProductEditSearch): Promise<EditPage>;
}
