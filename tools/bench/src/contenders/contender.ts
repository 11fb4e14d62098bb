import { peakMb } from '../setup/memory.js';
import { serve } from '../setup/serve.js';
import { basket, type Basket, type LineData } from '../setup/shop.js';

export const POOL_SIZE = 10;
const HOT_PRODUCTS = 5;

export interface ReadOrder {
  readonly id: number;
  readonly placedAt: Date;
  readonly lines: Iterable<LineData>;
}

/** One way of doing the workloads. */
export interface Contender {
  /** Loads a customer and three products, takes stock, and adds an order. */
  command(basket: Basket): Promise<unknown>;
  /** The same, among clients that want the same products, with no update lost. */
  hot(basket: Basket): Promise<unknown>;
  /** Adds all these orders in one transaction. */
  insert(baskets: readonly Basket[]): Promise<unknown>;
  /** Loads every product, and adds one to the stock of those that `isRestocked` picks. */
  update(): Promise<unknown>;
  /** Every order with its lines, untracked. */
  read(): Promise<readonly ReadOrder[]>;
}

export interface Job {
  readonly operation: keyof Contender;
  /** How many commands to send, or orders to insert. */
  readonly count: number;
  readonly clients: number;
  readonly products: number;
}

export interface Timing {
  readonly ms: number;
  readonly p99: number;
  /** What a read found, in a form that compares. */
  readonly found: string;
}

export interface ContenderProcess {
  /** Gives the memory in use before any work, in MB. */
  connect(url: string): Promise<number>;
  run(job: Job): Promise<Timing>;
  peakMb(): number;
}

/** Makes this process a contender. */
export function compete(connect: (url: string) => Promise<Partial<Contender>>): void {
  let contender: Contender;
  serve<ContenderProcess>({
    async connect(url) {
      contender = (await connect(url)) as Contender;
      return peakMb();
    },
    run: (job) => time(contender, job),
    peakMb,
  });
}

async function time(
  contender: Contender,
  { operation, count, clients, products }: Job,
): Promise<Timing> {
  const baskets = Array.from({ length: count }, (_, n) =>
    basket(n + 1, operation === 'hot' ? HOT_PRODUCTS : products),
  );
  const latencies: number[] = [];
  let orders: readonly ReadOrder[] = [];
  const started = performance.now();
  if (operation === 'insert') await contender.insert(baskets);
  else if (operation === 'update') await contender.update();
  else if (operation === 'read') orders = await contender.read();
  else {
    const waiting = baskets.values();
    const client = async (): Promise<void> => {
      for (const next of waiting) {
        const sent = performance.now();
        await contender[operation](next);
        latencies.push(performance.now() - sent);
      }
    };
    await Promise.all(Array.from({ length: clients }, client));
  }
  const ms = performance.now() - started;
  return {
    ms,
    p99: latencies.sort((a, b) => a - b)[Math.floor(latencies.length * 0.99)] ?? ms,
    found: summary(orders),
  };
}

function summary(orders: readonly ReadOrder[]): string {
  let sum = 0;
  for (const { id, placedAt, lines } of orders) {
    sum += placedAt.getUTCHours();
    for (const line of lines)
      sum +=
        (id % 7) * (line.id + line.productId * line.quantity) +
        Math.round(Number(line.unitPrice) * 100);
  }
  return `${orders.length}:${sum}`;
}
