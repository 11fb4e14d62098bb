import { orderOf } from '../setup/shop.js';
import { compete } from './contender.js';
import { typeOrmShop } from './typeorm-shop.js';

// `save` takes time by the square of its batch, so it gets chunks, and no reload.
const OPTIONS = { chunk: 250, reload: false };

compete((url, related) =>
  typeOrmShop(url, related, {
    products: (manager, changed) => manager.save(changed, OPTIONS),
    orders: (manager, baskets, products) =>
      manager.save(
        baskets.map((basket) => orderOf(basket, products)),
        OPTIONS,
      ),
  }),
);
