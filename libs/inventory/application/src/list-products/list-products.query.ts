import { Query } from '@nestjs/cqrs';
import type { ProductPage, ProductSearch } from '../views/product-views.js';

/** A page of products, by name. */
export class ListProducts extends Query<ProductPage> {
  constructor(readonly search: ProductSearch) {
    super();
  }
}
