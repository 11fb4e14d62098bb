import { from } from 'ambit-uow/typeorm';
import type {
  ProductPage,
  ProductSearch,
  ProductView,
  ProductViews,
} from '@desk/inventory/application';
import { lowOnStock, Product } from '@desk/inventory/domain';

const ANY_CASE = { ignoreCase: true };

const products = from(Product).select((product) => ({
  id: product.id,
  name: product.name,
  unitPrice: product.unitPrice.map(String),
  stock: product.stock,
  reorderLevel: product.reorderLevel,
  discontinued: product.discontinued,
}));

export class ProductProjections implements ProductViews {
  find(id: string): Promise<ProductView | undefined> {
    return products.where((product) => product.id.eq(id)).first();
  }

  async list({ ids, q, lowStock, after, limit }: ProductSearch): Promise<ProductPage> {
    let found = products;
    if (ids) found = found.where(({ id }) => id.in(ids));
    if (q) found = found.where((p) => p.name.contains(q, ANY_CASE).or(p.id.contains(q, ANY_CASE)));
    if (lowStock) found = found.where(lowOnStock);
    const { items, next = null } = await found
      .orderBy({ name: 'asc' })
      .page({ size: limit, after });
    return { items, next };
  }
}
