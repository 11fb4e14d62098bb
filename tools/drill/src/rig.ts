import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import { startProxy, startServer, withClient, type DatabaseProxy } from '@tools/postgres/server';
import { DeskProcess } from './desk-process.js';

const SETTINGS = {
  HOST: '127.0.0.1',
  PORT: '0',
  DESK_SAMPLE: 'off',
  DESK_WORKER: 'off',
  WORKER_LEASE_MS: '2000',
  LOG_LEVEL: 'error',
};

/** Two APIs and two workers, behind proxies, on a PostgreSQL server that is the drill's alone. */
export interface Rig {
  /** The database, past the proxies. */
  readonly url: string;
  readonly apis: readonly [DeskProcess, DeskProcess];
  readonly workers: readonly [DeskProcess, DeskProcess];
  readonly apiProxy: DatabaseProxy;
  readonly workerProxy: DatabaseProxy;
  /** Ends every wait when the drill is out of time, or over. */
  readonly signal: AbortSignal;
  sql<Row extends object>(text: string): Promise<Row[]>;
}

/** Sets the rig up for `work`, and takes all of it down afterwards. */
export async function withRig<T>(
  bundles: string,
  timeout: number,
  work: (rig: Rig) => Promise<T>,
): Promise<T> {
  const over = new AbortController();
  const { signal } = over;
  setMaxListeners(0, signal);
  const timer = setTimeout(
    () => over.abort(new Error(`The drill took over ${timeout} ms.`)),
    timeout,
  );
  const undo: (() => Promise<void>)[] = [];
  const pairOf = (app: string, proxy: DatabaseProxy): [DeskProcess, DeskProcess] => {
    const env = { ...SETTINGS, DATABASE_URL: proxy.url, DESK_DATA: join(bundles, 'data') };
    const one = (): DeskProcess => new DeskProcess(join(bundles, app, 'main.js'), env, signal);
    const pair: [DeskProcess, DeskProcess] = [one(), one()];
    undo.push(proxy.close, ...pair.map((each) => () => each.kill()));
    return pair;
  };
  try {
    const { url, stop } = await startServer();
    undo.push(stop);
    const [apiProxy, workerProxy] = [await startProxy(url), await startProxy(url)];
    const [apis, workers] = [pairOf('api', apiProxy), pairOf('worker', workerProxy)];
    await apis[0].start();
    const sql = <Row extends object>(text: string): Promise<Row[]> =>
      withClient(url, async (client) => (await client.query<Row>(text)).rows);
    return await work({ url, apis, workers, apiProxy, workerProxy, signal, sql });
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
    over.abort();
    for (const step of undo.reverse()) await step();
  }
}
