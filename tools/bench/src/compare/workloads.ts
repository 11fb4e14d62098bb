import type { Job } from '../contenders/contender.js';
import type { Contents } from '../setup/database.js';

export interface Workload {
  readonly job: Job;
  readonly contents: Contents;
  /** How many operations one round has. Times and round trips are for one. */
  readonly operations: number;
  /** The file of each contender, by its name in the results. */
  readonly contenders: Readonly<Record<string, string>>;
  /** How many times faster than the faster ORM Ambit should be. */
  readonly overOrm?: number;
  /** The most that Ambit's time should be, as a multiple of another contender's. */
  readonly within: readonly [contender: string, factor: number];
}

const PRODUCTS = 10_000;
const named = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, name]));
const READERS = named('ambit', 'typeorm', 'mikro-orm', 'pg');
const WRITERS = named('ambit', 'typeorm', 'typeorm-batch', 'mikro-orm', 'pg');

/** The workloads, at a multiple of their usual size. */
export function workloads(scale: number): Record<string, Workload> {
  const once = (
    operation: Job['operation'],
    count: number,
    contents: Partial<Contents> = {},
  ): Pick<Workload, 'job' | 'contents' | 'operations'> => ({
    job: { operation, count, clients: 1, products: PRODUCTS },
    contents: { products: PRODUCTS, orders: 0, ...contents },
    operations: 1,
  });
  const each = (
    operation: Job['operation'],
    count: number,
    clients: number,
  ): ReturnType<typeof once> => ({
    ...once(operation, count),
    job: { operation, count, clients, products: PRODUCTS },
    operations: count,
  });
  return {
    command: {
      ...each('command', 300 * scale, 1),
      contenders: WRITERS,
      overOrm: 3,
      within: ['pg', 1.3],
    },
    insert: {
      ...once('insert', 5_000 * scale),
      contenders: WRITERS,
      overOrm: 5,
      within: ['pg', 1.3],
    },
    update: {
      ...once('update', 0, { products: PRODUCTS * scale }),
      contenders: WRITERS,
      overOrm: 5,
      within: ['pg', 2],
    },
    read: {
      ...once('read', 0, { orders: 5_000 * scale }),
      contenders: READERS,
      overOrm: 3,
      within: ['pg', 1.3],
    },
    hot: {
      ...each('hot', 320 * scale, 32),
      contenders: { ...WRITERS, ...named('ambit-retry', 'pg-atomic') },
      overOrm: 2,
      within: ['pg', 1.3],
    },
    bus: {
      ...each('command', 300 * scale, 1),
      contenders: { ambit: 'ambit-bus', 'ambit-alone': 'ambit' },
      within: ['ambit-alone', 1.1],
    },
  };
}
