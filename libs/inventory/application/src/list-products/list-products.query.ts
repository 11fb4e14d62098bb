import { Query } from '@nestjs/cqrs';
import type { ProductSearch, ProductView } from '../views/product-views.js';

/** A page of products, by name. */
export class ListProducts extends Query<ProductView[]> {
  constructor(readonly search: ProductSearch) {
    super();
  }
}
