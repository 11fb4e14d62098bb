import { eq, lte, sql } from 'drizzle-orm';
import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import { compete, POOL_SIZE } from '../../src/contenders/contender.js';
import { chunksOf, flatOrders, isRestocked, takeStock, type Basket } from '../../src/setup/shop.js';
import * as schema from './drizzle-schema.js';

type Database = Pick<NodePgDatabase<typeof schema>, 'select' | 'insert' | 'update'>;
type Product = typeof schema.products.$inferSelect;

const { customers, products, orders, orderLines } = schema;
const { placeholder } = sql;

const isWanted = sql`${products.id} = any(${placeholder('ids')})`;
const changes = sql`unnest(${placeholder('ids')}::int[], ${placeholder('stocks')}::int[], ${placeholder('versions')}::int[]) u (id, stock, version)`;

// A prepared statement belongs to the pool or to one transaction. Its name keeps it on the server.
async function updateStock(db: Database, changed: readonly Product[]): Promise<void> {
  const { rowCount } = await db
    .update(products)
    .set({ stock: sql`u.stock`, version: sql`u.version + 1` })
    .from(changes)
    .where(sql`${products.id} = u.id and ${products.version} = u.version`)
    .prepare('update_stock')
    .execute({
      ids: changed.map(({ id }) => id),
      stocks: changed.map(({ stock }) => stock),
      versions: changed.map(({ version }) => version),
    });
  if (rowCount !== changed.length) throw new Error('A product is stale.');
}

async function insert(
  tx: Database,
  baskets: readonly Basket[],
  priced?: readonly Product[],
): Promise<void> {
  const rows = flatOrders(baskets, priced);
  for (const chunk of chunksOf(rows.orders))
    await tx.insert(orders).values(chunk).prepare(`orders_${chunk.length}`).execute();
  for (const chunk of chunksOf(rows.lines))
    await tx.insert(orderLines).values(chunk).prepare(`lines_${chunk.length}`).execute();
}

async function place(tx: Database, basket: Basket, wanted: readonly Product[]): Promise<void> {
  wanted.forEach(takeStock);
  await updateStock(tx, wanted);
  await insert(tx, [basket], wanted);
}

compete((url) => {
  const db = drizzle({ connection: { connectionString: url, max: POOL_SIZE }, schema });
  const customerById = db
    .select()
    .from(customers)
    .where(eq(customers.id, placeholder('id')))
    .prepare('customer');
  const productsByIds = db.select().from(products).where(isWanted).prepare('products');
  const allProducts = db.select().from(products).prepare('all_products');
  const withLines = db.query.orders.findMany({ with: { lines: true } }).prepare('with_lines');
  const withAll = db.query.orders
    .findMany({
      where: lte(orders.id, placeholder('count')),
      with: { customer: true, lines: { with: { product: true } } },
    })
    .prepare('with_all');
  const requireCustomer = async ({ customerId: id }: Basket): Promise<void> => {
    if ((await customerById.execute({ id })).length === 0)
      throw new Error(`There is no customer ${id}.`);
  };
  return Promise.resolve({
    async command(basket) {
      const [, wanted] = await Promise.all([
        requireCustomer(basket),
        productsByIds.execute({ ids: basket.productIds }),
      ]);
      await db.transaction((tx) => place(tx, basket, wanted));
    },
    async hot(basket) {
      await requireCustomer(basket);
      await db.transaction(async (tx) => {
        const locking = tx.select().from(products).where(isWanted).orderBy(products.id);
        const locked = locking.for('no key update').prepare('lock_products');
        await place(tx, basket, await locked.execute({ ids: basket.productIds }));
      });
    },
    insert: (baskets) => db.transaction((tx) => insert(tx, baskets)),
    async update() {
      const changed = (await allProducts.execute()).filter(isRestocked);
      for (const product of changed) product.stock += 1;
      await db.transaction((tx) => updateStock(tx, changed));
    },
    read: () => withLines.execute(),
    include: (count) => withAll.execute({ count }),
  });
});
