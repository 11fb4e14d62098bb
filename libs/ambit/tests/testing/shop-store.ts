import type { Ambit, Class, RunOptions, Unit } from 'ambit-uow';
import type { Id } from 'ambit-uow/domain';
import { Category, Customer, entities, Order, Product, Shelf } from './shop.js';
import { useStore, type StoreKind, type TestStore, type TestStoreOptions } from './open-store.js';

type Work<T> = (uow: Unit) => T | Promise<T>;

/** The shop on one store, with shorthands for the steps that most tests take. */
export class Shop {
  constructor(readonly db: TestStore) {}

  get ambit(): Ambit {
    return this.db.ambit;
  }
  get products() {
    return this.ambit.repository(Product);
  }
  get customers() {
    return this.ambit.repository(Customer);
  }
  get orders() {
    return this.ambit.repository(Order);
  }
  get shelves() {
    return this.ambit.repository(Shelf);
  }
  get categories() {
    return this.ambit.repository(Category);
  }

  /** Declares a test that holds several connections at once, on the stores that have them. */
  get itWithConnections(): (name: string, test: () => Promise<void>) => void {
    return this.db.kind === 'pglite' ? () => undefined : it;
  }

  run = <T>(work: Work<T>, options?: RunOptions) => this.ambit.run(work, options);

  nested = <T>(work: Work<T>) => this.run(work, { propagation: 'nested' });

  /** Commits `work` in a unit of its own, as a rival would. */
  elsewhere = <T>(work: Work<T>) => this.run(work, { propagation: 'requires-new' });

  add = (...aggregates: object[]) =>
    this.elsewhere(() => {
      for (const each of aggregates) this.ambit.repository(each.constructor).add(each);
    });

  /** What is committed, whichever scope the caller is in. */
  stored = <T extends object>(type: Class<T>, id: Id) =>
    this.run(() => this.ambit.repository(type).find(id), { propagation: 'not-supported' });

  stock = (...ids: string[]) =>
    Promise.all(ids.map(async (id) => (await this.stored(Product, id))?.stock));

  take = async (id: string, quantity = 1) => {
    const product = await this.products.get(id);
    product.stock -= quantity;
    return product;
  };
}

/** Opens the shop for the enclosing `describe`. Each test starts with 10 of `a`, `b` and `c`. */
export function useShop(kind: StoreKind, options: TestStoreOptions = {}): Shop {
  const shop = new Shop(useStore(kind, { entities, ...options }));
  beforeEach(() => shop.add(new Product('a'), new Product('b'), new Product('c')));
  return shop;
}
