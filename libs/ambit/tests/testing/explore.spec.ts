import assert from 'node:assert/strict';
import { describeOnServer, itWithPgBouncer, startPgBouncer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { explore, sandbox } from 'ambit-uow/testing';
import { from, postgres } from 'ambit-uow/typeorm';
import { anomalies } from './explore/anomalies.js';
import { both, Doctor, entities, useClinic, Visit } from './explore/clinic.js';
import { orders } from './explore/orders.js';
import { refusals } from './explore/refusals.js';
import { openStore, type StoreKind } from './stores.js';

function onEachStore(kind: StoreKind) {
  const clinic = useClinic(kind);
  anomalies(clinic);
  orders(clinic);
  refusals(clinic);
  return clinic;
}

const refusal = (message: RegExp) => ({
  code: 'INVALID_OPTION',
  message: expect.stringMatching(message),
});

describe('explore, in memory', () => void onEachStore('memory'));

function withLookupCache(kind: StoreKind) {
  const clinic = useClinic(kind, { ambit: { cache: [{ type: Doctor }] } });

  it('tries the orders in which the cache is read, though that takes no trip', async () => {
    const actors = {
      look: () =>
        clinic.read(async () => {
          const lookup = clinic.store.ambit.lookup(Doctor);
          const { hours } = await lookup.get('ann');
          await clinic.visits.count();
          return [hours, (await lookup.get('ann')).hours];
        }),
      work: () => clinic.run(async () => void (await clinic.doctors.get('ann')).hours++),
    };
    expect((await clinic.race({ actors })).message).toContain('look returns [ 0, 1 ]');
  });
}

describe('explore, with a lookup cache in memory', () => withLookupCache('memory'));
describeOnServer('explore, with a lookup cache on PostgreSQL', () => withLookupCache('postgres'));

describeOnServer('explore, on PostgreSQL', () => {
  const clinic = onEachStore('postgres');
  const open = (options: object) =>
    createAmbit({ databases: { main: postgres({ url: clinic.store.url, entities, ...options }) } });

  it('does not take a slow statement for one that waits for a lock', async () => {
    const actors = both((id) =>
      clinic.run((uow) =>
        uow.sql(`update doctor set hours = 1 from pg_sleep(0.03) where id = $1`, [id]),
      ),
    );
    const error = await clinic.race({ actors, check: () => assert.fail() });
    expect(error.schedule).toEqual(['ann', 'ann', 'bob', 'bob']);
    expect(error.message).not.toContain('waits');
  });

  it('leaves a deadlock of three to the server', async () => {
    const cross = (first: string, second: string) => () =>
      clinic.run(async (uow) => void (await uow.lock(first), await uow.lock(second)));
    const error = await clinic
      .explore({
        actors: { a: cross('1', '2'), b: cross('2', '3'), c: cross('3', '1') },
        replay: ['a', 'b', 'c', 'a', 'b', 'c'],
        check: (outcomes: object) =>
          Object.values(outcomes).forEach((one) => assert.ifError(one.reason)),
      })
      .catch((failure) => failure);
    expect(error.cause.actual).toMatchObject({ reason: 'deadlock' });
  });

  it('skips no order around a trigger, which may write anywhere', async () => {
    await clinic.store.sql(`create function tire() returns trigger language plpgsql as
      $$ begin update doctor set hours = hours + 1; return null; end $$`);
    await clinic.store.sql('create trigger tire after insert on visit execute function tire()');
    const hoursOf = async (id: string) => (await clinic.read(() => clinic.doctors.get(id))).hours;
    const found = await clinic.race({
      actors: {
        audit: async () => (await hoursOf('ann')) - (await hoursOf('bob')),
        book: () => clinic.run(() => clinic.visits.add(new Visit('noon'))),
      },
    });
    await clinic.store.sql('drop function tire cascade');
    expect(found.schedule).toEqual(['audit', 'book', 'audit']);
  });

  it('holds each fetch of a cursor', async () => {
    const hours = from(Doctor).select(({ hours }) => ({ hours }));
    const list = () =>
      clinic.read(async () => {
        const seen = [];
        for await (const row of hours.stream({ batchSize: 1 }))
          seen.push(row.hours + (await clinic.doctors.get('bob')).hours);
        return seen;
      });
    const work = () => clinic.run(async () => void (await clinic.doctors.get('bob')).hours++);
    expect((await clinic.race({ actors: { list, work } })).message).toContain(
      'reads on in a cursor',
    );
  });

  itWithPgBouncer('learns who waits behind PgBouncer too', async () => {
    const pooler = await startPgBouncer(clinic.store.url);
    const ambit = await open({ url: pooler.url });
    try {
      const work = () =>
        ambit.run(
          async () => ++(await ambit.repository(Doctor).get('ann', { lock: 'update' })).hours,
        );
      const options = { setUp: clinic.setUp, actors: both(work), timeout: 30_000 };
      expect(await explore(ambit, options)).toEqual({ schedules: 4, complete: true });
    } finally {
      await ambit.close();
      await pooler.stop();
    }
  });

  it('refuses a sandbox, a small pool and a database for each tenant', async () => {
    const actors = both(() => undefined);
    const box = await sandbox(clinic.store.ambit);
    await expect(clinic.explore({ actors })).rejects.toMatchObject(refusal(/in a sandbox/));
    await box.rollback();
    for (const [options, message] of [
      [{ poolSize: 1 }, /raise `poolSize`/],
      [{ url: () => clinic.store.url }, /each tenant/],
    ] as const) {
      const ambit = await open(options);
      await expect(explore(ambit, { actors })).rejects.toMatchObject(refusal(message));
      await ambit.close();
    }
  });
});

it('refuses the embedded database by name', async () => {
  const store = await openStore('pglite', { entities: [entities[0]] });
  await expect(explore(store.ambit, { actors: both(() => undefined) })).rejects.toMatchObject(
    refusal(/`main` is embedded, and has one connection/),
  );
  await store.close();
});
