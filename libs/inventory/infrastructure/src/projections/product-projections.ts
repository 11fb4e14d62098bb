import { from, sql } from 'ambit-uow/typeorm';
import type {
  ProductPage,
  ProductSearch,
  ProductView,
  ProductViews,
} from '@desk/inventory/application';
import { hasPaddedCode, lowOnStock, Product } from '@desk/inventory/domain';
import { folded, searched } from './folded.js';

const products = from(Product).select((product) => ({
  id: product.id,
  name: product.name,
  unitPrice: product.unitPrice.map(String),
  stock: product.stock,
  reorderLevel: product.reorderLevel,
  discontinued: product.discontinued,
  version: product.version,
}));

export class ProductProjections implements ProductViews {
  find(id: string): Promise<ProductView | undefined> {
    return products.where((product) => product.id.eq(id)).first();
  }

  async list({ ids, q = '', lowStock, padded, after, limit }: ProductSearch): Promise<ProductPage> {
    let found = products.orderBy({ sortName: 'asc' }, ({ name }) => ({ sortName: folded(name) }));
    if (ids) found = found.where(({ id }) => id.in(ids));
    if (lowStock) found = found.where(lowOnStock);
    if (padded) found = found.where(hasPaddedCode);
    if (q.trim()) found = search(found, q.trim());
    const { items, next = null } = await found.page({ size: limit, after });
    return { items, next };
  }
}

function search(among: typeof products, q: string): typeof products {
  const text = searched(q);
  return among
    .whereSql(
      ({ id, name }) =>
        sql.boolean`strpos(${searched(name)}, ${text}) > 0 or strpos(${searched(id)}, ${text}) > 0`,
    )
    .orderBy({ rank: 'asc', sortName: 'asc' }, ({ id, name }) => ({
      // A stored code may have spaces around it.
      rank: sql.number`case when ${id} = ${q} then 0 when btrim(${searched(id)}) = ${text} then 1
                            when ${searched(name)} = ${text} then 2 else 3 end`,
      sortName: folded(name),
    }));
}
