import { createHash } from 'node:crypto';
import { PrismaPg } from '@prisma/adapter-pg';
import { compete, POOL_SIZE } from '../../src/contenders/contender.js';
import { chunksOf, flatOrders, isRestocked, takeStock, type Basket } from '../../src/setup/shop.js';
import { PrismaClient, type Prisma, type Product } from '../dist/prisma/client.js';

type Transaction = Prisma.TransactionClient;

const PATIENT = { maxWait: 120_000, timeout: 120_000 };

// Prisma cannot give each row a value of its own in one statement, so all change by one amount.
async function changeStock(tx: Transaction, products: Product[], by: number): Promise<void> {
  const versions = [...new Set(products.map(({ version }) => version))];
  const idsAt = (wanted: number): number[] =>
    products.filter(({ version }) => version === wanted).map(({ id }) => id);
  const { count } = await tx.product.updateMany({
    where: { OR: versions.map((version) => ({ version, id: { in: idsAt(version) } })) },
    data: { stock: { increment: by }, version: { increment: 1 } },
  });
  if (count !== products.length) throw new Error('A product is stale.');
}

async function insert(
  tx: Transaction,
  baskets: readonly Basket[],
  products: Product[] = [],
): Promise<void> {
  const prices = products.map(({ id, price }) => ({ id, price: price.toFixed(2) }));
  const { orders, lines } = flatOrders(baskets, prices);
  for (const data of chunksOf(orders)) await tx.order.createMany({ data });
  for (const data of chunksOf(lines)) await tx.orderLine.createMany({ data });
}

async function place(tx: Transaction, basket: Basket, products: Product[]): Promise<void> {
  products.forEach(takeStock);
  await changeStock(tx, products, -1);
  await insert(tx, [basket], products);
}

compete(async (url) => {
  const adapter = new PrismaPg(
    { connectionString: url, max: POOL_SIZE },
    { statementNameGenerator: ({ sql }) => createHash('sha1').update(sql).digest('hex') },
  );
  const prisma = new PrismaClient({ adapter, transactionOptions: PATIENT });
  await prisma.$connect();
  const customerOf = ({ customerId }: Basket): Promise<unknown> =>
    prisma.customer.findUniqueOrThrow({ where: { id: customerId } });
  return {
    async command(basket) {
      const [, products] = await Promise.all([
        customerOf(basket),
        prisma.product.findMany({ where: { id: { in: [...basket.productIds] } } }),
      ]);
      await prisma.$transaction((tx) => place(tx, basket, products));
    },
    async hot(basket) {
      await customerOf(basket);
      await prisma.$transaction(async (tx) => {
        const products = await tx.$queryRaw<Product[]>`
          select * from products where id = any(${basket.productIds}) order by id for no key update`;
        await place(tx, basket, products);
      });
    },
    insert: (baskets) => prisma.$transaction((tx) => insert(tx, baskets)),
    async update() {
      const changed = (await prisma.product.findMany()).filter(isRestocked);
      await prisma.$transaction((tx) => changeStock(tx, changed, 1));
    },
    read: () => prisma.order.findMany({ include: { lines: true } }),
    include: (count) =>
      prisma.order.findMany({
        where: { id: { lte: count } },
        include: { customer: true, lines: { include: { product: true } } },
      }),
  };
});
