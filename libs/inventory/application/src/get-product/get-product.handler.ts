import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { ProductViews, type ProductView } from '../views/product-views.js';
import { GetProduct } from './get-product.query.js';

@QueryHandler(GetProduct)
@Pipeline({ authorize: ['viewer'] })
export class GetProductHandler implements IQueryHandler<GetProduct> {
  constructor(@Inject(ProductViews) private readonly views: ProductViews) {}

  execute({ productId }: GetProduct): Promise<ProductView | undefined> {
    return this.views.find(productId);
  }
}
