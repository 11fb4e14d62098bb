import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createAmbit } from 'ambit-uow';
import { explore, memory } from 'ambit-uow/testing';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

class Seat {}

const columns = { id: { type: 'int', primary: true, generated: true }, guest: { type: 'text' } };
const entities = [new EntitySchema({ name: 'Seat', target: Seat, columns })];
const url = process.env.DATABASE_URL;
const stores = {
  memory: memory({ entities }),
  ...(url && { postgres: postgres({ url, entities, synchronize: true }) }),
};

for (const [name, main] of Object.entries(stores)) {
  test(`finds a phantom, and passes its cure, on ${name}`, async (t) => {
    const ambit = await createAmbit({ databases: { main } });
    t.after(() => ambit.close());
    const seats = ambit.repository(Seat);
    const book = (guest, isLocked) => () =>
      ambit.run(async (uow) => {
        if (isLocked) await uow.lock('seats');
        if ((await seats.count()) === 0) seats.add(Object.assign(new Seat(), { guest }));
      });
    const race = (isLocked) =>
      explore(ambit, {
        setUp: () => ambit.run((uow) => uow.removeWhere(Seat, (seat) => seat.id.gt(0))),
        actors: { ann: book('ann', isLocked), bob: book('bob', isLocked) },
        check: async () => assert.equal(await ambit.read(() => seats.count()), 1),
        timeout: 30_000,
      });

    await assert.rejects(race(false), { code: 'RACE_FOUND', message: /A phantom/ });
    assert.equal((await race(true)).complete, true);
  });
}
