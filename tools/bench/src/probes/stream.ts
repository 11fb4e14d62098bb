import { from } from 'ambit-uow/typeorm';
import { openAmbit } from '../contenders/ambit-shop.js';
import { Product } from '../setup/shop.js';

export interface StreamResult {
  readonly rows: number;
  readonly ms: number;
  /** The most heap in use, garbage included. */
  readonly peakHeapMb: number;
}

export async function stream(url: string): Promise<StreamResult> {
  await using ambit = await openAmbit(url);
  const products = from(Product).select(({ id, name, price, stock }) => ({
    id,
    name,
    price,
    stock,
  }));
  const started = performance.now();
  let rows = 0;
  let peak = 0;
  await ambit.read(async () => {
    for await (const product of products.stream()) {
      rows++;
      if (product.id % 500 === 0) peak = Math.max(peak, process.memoryUsage().heapUsed);
    }
  });
  return { rows, ms: performance.now() - started, peakHeapMb: peak / 2 ** 20 };
}
