import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { failureOf } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { afterTest, ask, newDatabase, Note, NOTES, open } from './notes.js';

describeOnServer('raw SQL', () => {
  it('runs a script in the unit, and gives the rows of its last statement', async () => {
    const { ambit, notes } = await open({ url: await newDatabase() });
    const rows = await ambit.run((uow) =>
      uow.sql(`${NOTES}; insert into notes values (1, ';'); select text from notes;`),
    );
    expect(rows).toEqual([{ text: ';' }]);
    expect(await ambit.read(() => notes.get(1))).toEqual(new Note(1, ';'));
  });

  it.each([
    'set local transaction_read_only = off; delete from notes',
    "select set_config('app.user', lower('A'), false)",
  ])('refuses %j in a read scope', async (sql) => {
    const { ambit } = await open({ url: await newDatabase(NOTES) });
    await expect(ambit.read((uow) => uow.sql(sql))).rejects.toMatchObject({
      code: 'UNSUPPORTED_SQL',
    });
  });

  it('keeps its connection when it is given too few values', async () => {
    const { ambit } = await open({ url: await newDatabase() });
    await ambit.run(async (uow) => {
      const short = ambit.run(() => uow.sql('select $1::int, $2::int', [1]), {
        propagation: 'nested',
      });
      expect(await failureOf(short)).toMatchObject({ code: 'DATABASE', sqlState: '08P01' });
      expect(await uow.sql('select 1 as one')).toEqual([{ one: 1 }]);
    });
  });

  it("is not hit by the driver's time-out of a statement that has ended", async () => {
    const url = await newDatabase();
    const { ambit } = await open({ url: `${url}?query_timeout=1500` });
    await ambit.run(async (uow) => {
      await uow.sql('select 1');
      await ask(url, 'select pg_sleep(1.6)');
      expect(await uow.sql('select 2 as two')).toEqual([{ two: 2 }]);
    });
  });

  it('ends its unit even if the server never answers the rollback', async () => {
    const url = new URL(await newDatabase());
    const { hostname, port } = url;
    const sockets = [];
    const relay = createServer((client) => {
      const server = connect(Number(port), hostname);
      for (const socket of [client, server]) sockets.push(socket.on('error', () => undefined));
      client.pipe(server).pipe(client);
    }).listen(0, '127.0.0.1');
    await once(relay, 'listening');
    afterTest(() => (relay.close(), sockets.forEach((socket) => socket.destroy())));
    url.host = `127.0.0.1:${(relay.address() as any).port}`;
    const { ambit } = await open({ url: url.href });
    const silent = ambit.run(async (uow) => {
      await uow.sql('select 1');
      for (const socket of sockets) socket.unpipe();
      throw new Error('The handler failed.');
    });
    await expect(silent).rejects.toThrow('The handler failed.');
  });
});
