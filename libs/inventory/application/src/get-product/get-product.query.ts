import { Query } from '@nestjs/cqrs';
import type { ProductView } from '../views/product-views.js';

/** One product, if it exists. */
export class GetProduct extends Query<ProductView | undefined> {
  constructor(readonly productId: string) {
    super();
  }
}
