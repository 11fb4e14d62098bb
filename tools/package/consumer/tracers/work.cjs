// Loaded after a tracer has hooked `pg`.
const assert = require('node:assert/strict');
const { createAmbit } = require('ambit-uow');
const { postgres } = require('ambit-uow/typeorm');
const { EntitySchema } = require('typeorm');

class Lamp {}
const columns = { id: { type: 'int', primary: true }, watts: { type: 'int' } };
const entities = [new EntitySchema({ name: 'Lamp', target: Lamp, columns })];

/** Runs an insert, an update, a failure and a read, inside `traced`. */
module.exports = async (traced, plugins = []) => {
  const main = postgres({ url: process.env.DATABASE_URL, entities, synchronize: true });
  const ambit = await createAmbit({ databases: { main }, plugins });
  const lamps = ambit.repository(Lamp);
  await traced(async () => {
    await ambit.run(() => lamps.add(Object.assign(new Lamp(), { id: 1, watts: 40 })));
    await ambit.run(async () => void ((await lamps.get(1)).watts += 20));
    const failing = ambit.run((uow) => uow.sql('select 1 / 0'));
    await assert.rejects(failing, { code: 'DATABASE', sqlState: '22012' });
    assert.equal((await ambit.read(() => lamps.get(1))).watts, 60);
  });
  await ambit.close();
};
