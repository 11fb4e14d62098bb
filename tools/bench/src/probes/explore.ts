import assert from 'node:assert/strict';
import { withClient } from '@tools/postgres/server';
import { createAmbit, type Database } from 'ambit-uow';
import { explore, memory } from 'ambit-uow/testing';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

export interface ExploreTiming {
  readonly ms: number;
  readonly schedules: number;
}

export type ExploreResult = Record<'memory' | 'postgres', ExploreTiming>;

class Counter {
  constructor(
    readonly id: string,
    public count = 0,
  ) {}
}

const IDS = ['a', 'b'];
const TABLE = 'explored_counters';
const entities = [
  new EntitySchema<Counter>({
    name: 'Counter',
    tableName: TABLE,
    target: Counter,
    columns: { id: { type: 'text', primary: true }, count: { type: 'int' } },
  }),
];

/** Times all 20 orders of two actors that each load twice and commit, from a cold start. */
export async function measureExplore(url: string): Promise<ExploreResult> {
  const sql = (text: string): Promise<unknown> => withClient(url, (client) => client.query(text));
  await sql(`create table if not exists ${TABLE} (id text primary key, count int not null)`);
  try {
    return {
      memory: await timeOn(memory({ entities })),
      postgres: await timeOn(postgres({ url, entities })),
    };
  } finally {
    await sql(`drop table ${TABLE}`);
  }
}

async function timeOn(main: Database): Promise<ExploreTiming> {
  const ambit = await createAmbit({ databases: { main } });
  const counters = ambit.repository(Counter);
  const raise = (own: string, other: string) => () =>
    ambit.run(async () => {
      await counters.get(other);
      (await counters.get(own)).count++;
    });
  const started = performance.now();
  const { schedules, complete } = await explore(ambit, {
    setUp: () => ambit.run((uow) => uow.upsert(IDS.map((id) => new Counter(id)))),
    actors: { a: raise('a', 'b'), b: raise('b', 'a') },
    async check() {
      for (const { count } of await ambit.read(() => counters.getMany(IDS))) assert.equal(count, 1);
    },
    exhaustive: true,
  }).finally(() => ambit.close());
  assert.ok(complete);
  return { ms: performance.now() - started, schedules };
}
