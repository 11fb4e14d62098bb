import type { Ambit, Unit } from 'ambit-uow';
import pg from 'pg';
import { openAmbit } from '../contenders/ambit-shop.js';
import { liveHeapMb } from '../setup/memory.js';
import { Product } from '../setup/shop.js';

const CLIENTS = 8;

/** What is left once the scopes have ended. Growth counts from the end of the first tenth. */
export interface ScopesResult {
  readonly scopes: number;
  readonly failed: number;
  readonly openResources: number;
  readonly openTransactions: number;
  readonly connectionsAfterClose: number;
  readonly heapGrowthMb: number;
}

function endings(ambit: Ambit): ((uow: Unit, id: number) => Promise<unknown>)[] {
  const products = ambit.repository(Product);
  const take = async (id: number): Promise<number> => (await products.get(id)).stock--;
  const fail = (): Promise<never> => Promise.reject(new Error('The handler failed.'));
  return [
    (_, id) => take(id),
    (_, id) => ambit.read(() => products.get(id)),
    (_, id) => take(id).then(fail),
    (uow, id) =>
      take(id)
        .then(() => uow.flush())
        .then(fail),
    (uow) => uow.sql('select 1 / 0').catch(() => undefined),
    async (_, id) => ((await products.get(id)).stock = -1),
    (_, id) =>
      ambit.run(() => take(id).then(fail), { propagation: 'nested' }).catch(() => undefined),
    (uow, id) => take(id).then(() => uow.enlist({ prepare: fail })),
    () => ambit.run(() => new Promise(() => undefined), { signal: AbortSignal.abort() }),
    () => products.get(0),
  ];
}

export async function scopes(url: string, count: number): Promise<ScopesResult> {
  const ambit = await openAmbit(url);
  const kinds = endings(ambit);
  let [next, failed, openResources] = [0, 0, 0];
  const resource = {
    create: (): object => ({ held: openResources++ }),
    dispose: (): number => openResources--,
  };
  const runUpTo = (limit: number): Promise<unknown> =>
    Promise.all(
      Array.from({ length: CLIENTS }, async () => {
        while (next < limit) {
          const n = next++;
          const work = (uow: Unit): unknown =>
            uow.use(resource) && kinds[n % kinds.length]?.(uow, 1 + (n % 1_000));
          await ambit.request(() => ambit.run(work)).catch(() => failed++);
        }
      }),
    );
  await runUpTo(count / 10);
  const before = liveHeapMb();
  await runUpTo(count);
  const heapGrowthMb = liveHeapMb() - before;

  const observer = new pg.Client({ connectionString: url });
  await observer.connect();
  const backends = async (condition: string): Promise<number> => {
    const others =
      "datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()";
    await observer.query('select pg_sleep(0.2)');
    return (await observer.query(`select from pg_stat_activity where ${others} and ${condition}`))
      .rows.length;
  };
  const openTransactions = await backends("state <> 'idle'");
  await ambit.close();
  const connectionsAfterClose = await backends('true');
  await observer.end();
  return {
    scopes: count,
    failed,
    openResources,
    openTransactions,
    connectionsAfterClose,
    heapGrowthMb,
  };
}
