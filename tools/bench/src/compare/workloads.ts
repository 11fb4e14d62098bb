import type { Job } from '../contenders/contender.js';
import type { Contents } from '../setup/database.js';

export interface Workload {
  readonly job: Job;
  readonly contents: Contents;
  /** The file of each contender, by its name in the results. */
  readonly contenders: Readonly<Record<string, string>>;
  /** The most that Ambit's time should be, as a multiple of another contender's. */
  readonly within: readonly [contender: string, factor: number];
}

const PRODUCTS = 10_000;

const filesIn = (folder: string, ...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `${folder}/${name}`]));
const own = (...names: string[]): Record<string, string> => filesIn('src/contenders', ...names);
const PAIR = own('ambit', 'pg');
const READING_PEERS = {
  ...filesIn('peers/src', 'drizzle', 'prisma', 'mikro-orm'),
  ...own('typeorm'),
};
const WRITING_PEERS = { ...READING_PEERS, ...own('typeorm-batch') };

/** The ORMs that Ambit should be ahead of. */
export const PEER_NAMES = Object.keys(WRITING_PEERS);

function task(
  operation: Job['operation'],
  job: Partial<Job>,
  contents: Partial<Contents> = {},
): Pick<Workload, 'job' | 'contents'> {
  return {
    job: { operation, calls: 1, size: 0, clients: 1, products: PRODUCTS, ...job },
    contents: { products: PRODUCTS, orders: 0, ...contents },
  };
}

/** The workloads, at a multiple of their usual size. */
export function workloads(scale: number): Record<string, Workload> {
  const [readers, writers] = [
    { ...PAIR, ...READING_PEERS },
    { ...PAIR, ...WRITING_PEERS },
  ];
  const command = task('command', { calls: 300 * scale });
  const orders = { orders: 5_000 * scale };
  return {
    command: { ...command, contenders: writers, within: ['pg', 1.25] },
    insert: {
      ...task('insert', { size: 5_000 * scale }),
      contenders: writers,
      within: ['pg', 1.2],
    },
    update: {
      ...task('update', {}, { products: PRODUCTS * scale }),
      contenders: writers,
      within: ['pg', 1.5],
    },
    read: { ...task('read', {}, orders), contenders: readers, within: ['pg', 1.1] },
    include: {
      ...task('include', { calls: 10, size: 200 * scale }, orders),
      contenders: readers,
      within: ['pg', 1.5],
    },
    hot: {
      ...task('hot', { calls: 320 * scale, clients: 32 }),
      contenders: { ...writers, ...own('ambit-group', 'ambit-retry', 'pg-atomic') },
      within: ['pg', 1.3],
    },
    bus: {
      ...command,
      contenders: { ambit: 'src/contenders/ambit-bus', 'ambit-alone': 'src/contenders/ambit' },
      within: ['ambit-alone', 1.1],
    },
  };
}

/** One large statement each, in which neither the network nor an ORM has much part. */
export function bulkWorkloads(scale: number): Record<string, Workload> {
  const versus = { contenders: PAIR, within: ['pg', 1.3] } as const;
  return {
    'update-where': { ...task('updateWhere', {}, { products: 1_000_000 * scale }), ...versus },
    upsert: {
      ...task('upsert', { size: 100_000 * scale }, { products: 50_000 * scale }),
      ...versus,
    },
  };
}
