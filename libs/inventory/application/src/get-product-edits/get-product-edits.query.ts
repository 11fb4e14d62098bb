import { Query } from '@nestjs/cqrs';
import type { EditPage } from '@desk/contracts';
import type { ProductEditSearch } from '../views/product-edits.js';

/** A page of the edits to a product, newest first. */
export class GetProductEdits extends Query<EditPage> {
  constructor(
    readonly productId: string,
    readonly paging: ProductEditSearch,
  ) {
    super();
  }
}
