import { EntitySchema, LockMode, MikroORM, type EntityManager } from '@mikro-orm/postgresql';
import {
  Customer,
  isRestocked,
  linesOf,
  Order,
  OrderLine,
  PLACED_AT,
  Product,
  takeStock,
  type Basket,
} from '../../src/setup/shop.js';
import { compete, POOL_SIZE, type ReadOrder } from '../../src/contenders/contender.js';

const id = { type: 'integer', primary: true, autoincrement: false } as const;
const version = { type: 'integer', version: true } as const;
const [integer, text, decimal] = [
  { type: 'integer' },
  { type: 'text' },
  { type: 'string' },
] as const;

const toCustomer = { customer: { kind: 'm:1', entity: () => Customer } } as const;
const toProduct = { product: { kind: 'm:1', entity: () => Product } } as const;

const entitiesOf = (related: boolean): EntitySchema[] => [
  new EntitySchema({
    class: Customer,
    tableName: 'customers',
    properties: { id, name: text, version },
  }),
  new EntitySchema({
    class: Product,
    tableName: 'products',
    properties: { id, name: text, price: decimal, stock: integer, version },
  }),
  new EntitySchema<Omit<Order, 'customer' | 'customerId'>>({
    class: Order,
    tableName: 'orders',
    properties: {
      id,
      ...(related ? toCustomer : { customerId: integer }),
      placedAt: { type: 'datetime' },
      status: text,
      version,
      lines: { kind: '1:m', entity: () => OrderLine, mappedBy: 'order' },
    },
  }),
  new EntitySchema<Omit<OrderLine, 'product' | 'productId'>>({
    class: OrderLine,
    tableName: 'order_lines',
    properties: {
      id,
      order: { kind: 'm:1', entity: () => Order },
      ...(related ? toProduct : { productId: integer }),
      quantity: integer,
      unitPrice: decimal,
    },
  }),
];

function addOrder(em: EntityManager, basket: Basket, products?: Product[]): void {
  const { id: key, customerId } = basket;
  em.create(Order, {
    id: key,
    customerId,
    placedAt: PLACED_AT,
    status: 'placed',
    lines: linesOf(basket, products),
  } as never);
}

async function place(em: EntityManager, basket: Basket, locked: boolean): Promise<void> {
  const lock = locked
    ? ({ lockMode: LockMode.PESSIMISTIC_WRITE, orderBy: { id: 'asc' } } as const)
    : {};
  const [, products] = await Promise.all([
    em.findOneOrFail(Customer, basket.customerId),
    em.find(Product, [...basket.productIds], lock),
  ]);
  products.forEach(takeStock);
  addOrder(em, basket, products);
}

compete(async (url, related) => {
  const orm = await MikroORM.init({
    clientUrl: url,
    entities: entitiesOf(related),
    pool: { min: 0, max: POOL_SIZE },
    ensureDatabase: false,
  });
  const flushed = async (work: (em: EntityManager) => unknown): Promise<void> => {
    const em = orm.em.fork();
    await work(em);
    await em.flush();
  };
  return {
    command: (basket) => flushed((em) => place(em, basket, false)),
    hot: (basket) => orm.em.fork().transactional((em) => place(em, basket, true)),
    insert: (baskets) => flushed((em) => baskets.forEach((basket) => addOrder(em, basket))),
    update: () =>
      flushed(async (em) => {
        for (const product of await em.findAll(Product))
          if (isRestocked(product)) product.stock += 1;
      }),
    // The query builder's raw result is MikroORM's quickest read: it builds no entities.
    read: () =>
      orm.em
        .fork()
        .createQueryBuilder(Order, 'o')
        .select('*')
        .leftJoinAndSelect('o.lines', 'l')
        .execute<ReadOrder[]>(),
    include: (count) =>
      orm.em
        .fork()
        .find(Order, { id: { $lte: count } }, { populate: ['customer', 'lines.product'] }),
  };
});
