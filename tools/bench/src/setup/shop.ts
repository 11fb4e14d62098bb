export class Customer {
  declare id: number;
  declare name: string;
  declare version: number;
}

export class Product {
  declare id: number;
  declare name: string;
  declare price: string;
  declare stock: number;
  declare version: number;
}

export class Order {
  declare id: number;
  declare customerId: number;
  declare customer: Customer;
  declare placedAt: Date;
  declare status: string;
  declare version: number;
  declare lines: OrderLine[];
}

export class OrderLine {
  declare id: number;
  declare order: Order;
  declare productId: number;
  declare product: Product;
  declare quantity: number;
  declare unitPrice: string;
}

const CHUNK = 1_000;

export const CUSTOMERS = 1_000;
export const PLACED_AT = new Date('2024-05-01T10:00:00Z');
export const LINES_PER_ORDER = 3;

/** One order to place. */
export interface Basket {
  readonly id: number;
  readonly customerId: number;
  readonly productIds: readonly number[];
}

/** The same basket for every contender: three different products among the first `products`. */
export function basket(id: number, products: number): Basket {
  const first = (id * 7_919) % products;
  const stride = 1 + (id % Math.floor((products - 1) / 2));
  const productIds = [0, 1, 2].map((n) => 1 + ((first + n * stride) % products));
  return { id, customerId: 1 + (id % CUSTOMERS), productIds };
}

export function takeStock(product: { id: number; stock: number }): void {
  if (product.stock < 1) throw new Error(`Product ${product.id} is out of stock.`);
  product.stock -= 1;
}

export interface LineData {
  readonly id: number;
  readonly productId: number;
  readonly quantity: number;
  readonly unitPrice: string;
}

/** The lines of a basket, at these products' prices or else at a flat one. */
export function linesOf(
  { id, productIds }: Basket,
  products: readonly { id: number; price: string }[] = [],
): LineData[] {
  return productIds.map((productId, n) => ({
    id: id * LINES_PER_ORDER + n,
    productId,
    quantity: 1,
    unitPrice: products.find((product) => product.id === productId)?.price ?? '9.99',
  }));
}

export function orderOf(from: Basket, products?: readonly Product[]): Order {
  const order = new Order();
  order.id = from.id;
  order.customerId = from.customerId;
  order.placedAt = PLACED_AT;
  order.status = 'placed';
  order.lines = linesOf(from, products).map((line) => Object.assign(new OrderLine(), line));
  return order;
}

/** The rows of these baskets' orders, for a contender that writes table by table. */
export function flatOrders(
  baskets: readonly Basket[],
  products?: readonly { id: number; price: string }[],
): {
  orders: Pick<Order, 'id' | 'customerId' | 'placedAt' | 'status'>[];
  lines: (LineData & { orderId: number })[];
} {
  return {
    orders: baskets.map(({ id, customerId }) => ({
      id,
      customerId,
      placedAt: PLACED_AT,
      status: 'placed',
    })),
    lines: baskets.flatMap((each) =>
      linesOf(each, products).map((line) => Object.assign(line, { orderId: each.id })),
    ),
  };
}

/** As many rows at a time as one multi-row insert should have. */
export function chunksOf<Row>(rows: readonly Row[]): Row[][] {
  return Array.from({ length: Math.ceil(rows.length / CHUNK) }, (_, n) =>
    rows.slice(n * CHUNK, (n + 1) * CHUNK),
  );
}

/** A supplier's list. It has every product of a catalogue of half its length, and as many new ones. */
export function priceList(count: number): Product[] {
  return Array.from({ length: count }, (_, n) =>
    Object.assign(new Product(), { id: n + 1, name: `Item ${n + 1}`, price: '4.50', stock: n }),
  );
}

/** Whether the `update` workload changes this product. */
export function isRestocked(product: { id: number }): boolean {
  return product.id % 10 === 0;
}
