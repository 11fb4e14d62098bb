import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { ProductViews, type ProductView } from '../views/product-views.js';
import { GetProduct } from './get-product.query.js';

@QueryHandler(GetProduct)
export class GetProductHandler implements IQueryHandler<GetProduct> {
  constructor(@Inject(ProductViews) private readonly views: ProductViews) {}

  async execute({ productId }: GetProduct): Promise<ProductView | undefined> {
    const [product] = await this.views.list({ ids: [productId], limit: 1 });
    return product;
  }
}
