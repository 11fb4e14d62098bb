import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { ProductViews, type ProductView } from '../views/product-views.js';
import { ListProducts } from './list-products.query.js';

@QueryHandler(ListProducts)
export class ListProductsHandler implements IQueryHandler<ListProducts> {
  constructor(@Inject(ProductViews) private readonly views: ProductViews) {}

  execute({ search }: ListProducts): Promise<ProductView[]> {
    return this.views.list(search);
  }
}
