import { peakMb } from '../setup/memory.js';
import { serve } from '../setup/serve.js';
import { basket, priceList, type Basket, type LineData, type Product } from '../setup/shop.js';

export const POOL_SIZE = 10;
const HOT_PRODUCTS = 5;

export interface ReadOrder {
  readonly id: number;
  readonly placedAt: Date;
  readonly customer?: { readonly name: string };
  readonly lines: Iterable<ReadLine>;
}

export interface ReadLine extends Omit<LineData, 'unitPrice'> {
  /** Text, or a decimal of the contender's own. */
  readonly unitPrice: unknown;
  readonly product?: { readonly name: string };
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
  /** The first orders with their customers and their lines' products, tracked where that exists. */
  include(count: number): Promise<readonly ReadOrder[]>;
  /** Adds five to the stock of every product that has any, and loads none. */
  updateWhere(): Promise<unknown>;
  /** Inserts these products, or updates those whose keys are stored. */
  upsert(products: readonly Product[]): Promise<unknown>;
}

export interface Job {
  readonly operation: keyof Contender;
  /** How many times a round calls it. Times and round trips are for one call. */
  readonly calls: number;
  /** How many orders or products a call is given, or asked for. */
  readonly size: number;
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
  connect(url: string, operation: Job['operation']): Promise<number>;
  run(job: Job): Promise<Timing>;
  peakMb(): number;
}

/**
 * Makes this process a contender.
 * @param connect Its `related` says that the workload follows references, so the mapping needs them.
 */
export function compete(
  connect: (url: string, related: boolean) => Promise<Partial<Contender>>,
): void {
  let contender: Contender;
  serve<ContenderProcess>({
    async connect(url, operation) {
      contender = (await connect(url, operation === 'include')) as Contender;
      return peakMb();
    },
    run: (job) => time(contender, job),
    peakMb,
  });
}

async function time(contender: Contender, job: Job): Promise<Timing> {
  const waiting = callsOf(contender, job).values();
  const latencies: number[] = [];
  let result: unknown;
  const client = async (): Promise<void> => {
    for (const call of waiting) {
      const sent = performance.now();
      result = await call();
      latencies.push(performance.now() - sent);
    }
  };
  const started = performance.now();
  await Promise.all(Array.from({ length: job.clients }, client));
  const ms = performance.now() - started;
  return {
    ms,
    p99: latencies.sort((a, b) => a - b)[Math.floor(latencies.length * 0.99)] ?? ms,
    found: onlyReads(job) ? summary(result as ReadOrder[], job.operation === 'include') : '',
  };
}

/** The calls of one round, with their input made ahead of the clock. */
function callsOf(
  contender: Contender,
  { operation, calls, size, products }: Job,
): (() => Promise<unknown>)[] {
  const baskets = (length: number): Basket[] =>
    Array.from({ length }, (_, n) => basket(n + 1, operation === 'hot' ? HOT_PRODUCTS : products));
  if (operation === 'command' || operation === 'hot')
    return baskets(calls).map((each) => () => contender[operation](each));
  const input =
    operation === 'insert' ? baskets(size) : operation === 'upsert' ? priceList(size) : size;
  return Array.from({ length: calls }, () => () => contender[operation](input as never));
}

export function onlyReads({ operation }: Job): boolean {
  return operation === 'read' || operation === 'include';
}

function summary(orders: readonly ReadOrder[], related: boolean): string {
  let sum = 0;
  for (const { id, placedAt, lines, customer } of orders) {
    sum += placedAt.getUTCHours() + (related ? Number(customer?.name.length) : 0);
    for (const line of lines) {
      const product = related ? Number(line.product?.name.split(' ')[1]) : line.productId;
      sum +=
        (id % 7) * (line.id + product * line.quantity) + Math.round(Number(line.unitPrice) * 100);
    }
  }
  return `${orders.length}:${sum}`;
}
