import { withClient } from '@tools/postgres/server';
import type { DeskProcess } from './desk-process.js';
import { diceFor, type Dice } from './dice.js';
import type { Rig } from './rig.js';
import { until } from './wait.js';

const ORDERS_PER_ROUND = 500;
const COMPLETION = 'where id = $1::bigint';
const NO_COMPLETION = 'where id = -$1::int8 ';

/** It calls `struck` when it has happened. One that waits for its moment may do so later. */
type Fault = (rig: Rig, roll: Dice, struck: () => void) => unknown;

const FAULTS: Record<string, Fault> = {
  'APIs killed': ({ apis }, roll, struck) => restart(apis[roll(2)] as DeskProcess).then(struck),
  'workers killed': ({ workers }, roll, struck) =>
    restart(workers[roll(2)] as DeskProcess).then(struck),
  'server crashes': (rig, _roll, struck) => crashServer(rig).then(struck),
  'cuts of every connection': ({ apiProxy, workerProxy }, _roll, struck) => {
    apiProxy.dropAll();
    workerProxy.dropAll();
    struck();
  },
  'commits left unanswered': ({ apiProxy, workerProxy }, _roll, struck) => {
    void apiProxy.cutOn({ from: 'client', match: 'OrderPlaced', deliver: true }).then(struck);
    void workerProxy.cutOn({ from: 'server', match: /INSERT 0 1[^]*COMMIT/ }).then(struck);
  },
  // As when a worker dies between its commit and telling the queue: the message comes again.
  'acknowledgements lost': ({ workerProxy }, _roll, struck) => {
    const lose = (bytes: Buffer): Buffer =>
      Buffer.from(bytes.toString('latin1').replace(COMPLETION, NO_COMPLETION), 'latin1');
    for (let count = 0; count < 16; count++)
      void workerProxy.rewriteOn({ from: 'client', match: COMPLETION }, lose).then(struck);
  },
};

/** Each kind of fault once for every 500 orders, in a seeded order, spread evenly among them. */
export class Faults {
  readonly struck = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
  /** Settles when the last fault so far is over, and what it killed runs again. */
  over: Promise<unknown> = Promise.resolve();
  private readonly plan = new Map<number, string>();
  private readonly roll: Dice;
  private begun: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly rig: Rig,
    seed: number,
    orders: number,
  ) {
    this.roll = diceFor(seed, 'faults');
    const names = Array.from({ length: Math.ceil(orders / ORDERS_PER_ROUND) }).flatMap(() => {
      const left = Object.keys(FAULTS);
      return Object.keys(FAULTS).flatMap(() => left.splice(this.roll(left.length), 1));
    });
    names.forEach((name, index) =>
      this.plan.set(Math.floor(((index + 1) * orders) / (names.length + 2)), name),
    );
  }

  /** Starts the fault that is due at this order. The load waits only for the one before it. */
  readonly pace = async (order: number): Promise<void> => {
    const name = this.plan.get(order);
    if (name !== undefined) {
      const count = (): number => (this.struck[name] = (this.struck[name] ?? 0) + 1);
      this.begun = this.over;
      this.over = this.begun.then(() => FAULTS[name]?.(this.rig, this.roll, count));
      this.over.catch(() => undefined);
    }
    await this.begun;
  };
}

async function restart(target: DeskProcess): Promise<void> {
  await target.kill();
  await target.start();
}

/** When a backend is killed, PostgreSQL ends all the others and recovers from its log. */
async function crashServer({ url, signal, sql }: Rig): Promise<void> {
  await withClient(url, async (client) => {
    const { rows } = await client.query<{ pid: number }>('select pg_backend_pid() as pid');
    await client.query('create unlogged table drill_witness as select 1');
    for (const { pid } of rows) process.kill(pid, 'SIGKILL');
  });
  // Recovery empties every unlogged table.
  await until(signal, async () => (await sql('select from drill_witness')).length === 0);
  await sql('drop table drill_witness');
}
