import { ListProducts } from '@desk/inventory/application';
import type { Buses } from '../write/buses.js';
import type { Named } from './catalogue.js';

const PAGE = 100;

/** The products that an older desk stored only with spaces around their code, by the bare code. */
export async function paddedProducts({ queries }: Buses): Promise<ReadonlyMap<string, Named>> {
  const products = new Map<string, Named>();
  let after: string | undefined;
  do {
    const { items, next } = await queries.execute(
      new ListProducts({ padded: true, limit: PAGE, after }),
    );
    if (items.length === 0) break;
    const ids = items.map(({ id }) => id.trim());
    const bare = await queries.execute(new ListProducts({ ids, limit: PAGE }));
    for (const product of items) {
      const code = product.id.trim();
      if (!products.has(code) && !bare.items.some(({ id }) => id === code)) {
        products.set(code, product);
      }
    }
    after = next ?? undefined;
  } while (after);
  return products;
}
