import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { ProductViews, type ProductPage } from '../views/product-views.js';
import { ListProducts } from './list-products.query.js';

@QueryHandler(ListProducts)
@Pipeline({ authorize: ['viewer'] })
export class ListProductsHandler implements IQueryHandler<ListProducts> {
  constructor(@Inject(ProductViews) private readonly views: ProductViews) {}

  execute({ search }: ListProducts): Promise<ProductPage> {
    return this.views.list(search);
  }
}
