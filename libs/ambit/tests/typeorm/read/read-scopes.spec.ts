import { useStore } from '@ambit/testing/stores';
import { describeOnServer, itWithLocalServer, startReplica, startServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { from, postgres, sql } from 'ambit-uow/typeorm';
import pg from 'pg';
import { entities, Genre, make } from './library.js';
import { seed } from './seed.js';

describeOnServer('a read scope', () => {
  const db = useStore('postgres', { entities });

  it.each([
    [true, [0, 0]],
    [false, [1, 1]],
  ])('with snapshot: %s, counts %j after another commit', (snapshot, expected) =>
    db.ambit.read(
      async () => {
        await from(Genre).count();
        await db.sql(`insert into genre values ('late')`);
        expect([await from(Genre).count(), await db.ambit.repository(Genre).count()]).toEqual(
          expected,
        );
      },
      { snapshot },
    ),
  );

  it('has the database refuse a write, inside a unit too, which then commits', async () => {
    await seed(db.ambit, [make(Genre, { code: 'crime' })]);
    const writing = from(Genre).select(() => ({ id: sql.number`nextval('book_id_seq')` }));
    const attempts = async () => {
      for (const work of [
        (uow) => uow.sql('delete from genre'),
        () => writing.all(),
        () => writing.stream().next(),
      ])
        await expect(db.ambit.read(work)).rejects.toMatchObject({
          code: 'READ_ONLY',
          sqlState: '25006',
        });
    };
    await attempts();
    await db.ambit.run(async () => {
      db.ambit.repository(Genre).add(make(Genre, { code: 'poetry' }));
      await attempts();
    });
    expect(await db.sql('select from genre')).toHaveLength(2);
  });
});

itWithLocalServer(
  'reads from a streaming replica, and from the primary while that lacks a commit',
  async () => {
    const closers = [];
    try {
      const primary = await startServer();
      closers.push(primary.stop);
      const replica = await startReplica(primary);
      closers.push(replica.stop);
      const standby = new pg.Client(replica.url);
      await standby.connect();
      closers.push(() => standby.end());
      const main = postgres({
        url: primary.url,
        replicas: [replica.url],
        entities,
        synchronize: true,
      });
      const ambit = await createAmbit({ databases: { main }, cache: [{ type: Genre }] });
      closers.push(() => ambit.close());

      const status = from(Genre).select((g) => ({
        genres: g.code.count(),
        standby: sql.boolean`pg_is_in_recovery()`,
      }));
      const ask = (options) => ambit.read(() => status.first(), options);
      const caughtUp = async () => {
        for (;;) {
          const answer = await ask({ replica: true, readYourWrites: true });
          if (answer.standby) return answer;
        }
      };
      await seed(ambit, [make(Genre, { code: 'crime' })]);
      expect(await caughtUp()).toEqual({ genres: 1, standby: true });

      await standby.query('select pg_wal_replay_pause()');
      while (
        (await standby.query(`select pg_get_wal_replay_pause_state() s`)).rows[0].s !== 'paused'
      );
      await seed(ambit, [make(Genre, { code: 'poetry' })]);
      expect(await ask({ replica: true })).toEqual({ genres: 1, standby: true });
      expect(await ask({ replica: true, snapshot: true })).toEqual({ genres: 1, standby: true });
      expect(await ask({ replica: true, readYourWrites: true })).toEqual({
        genres: 2,
        standby: false,
      });
      expect(await ask({})).toEqual({ genres: 2, standby: false });
      expect(await ambit.run(() => ask({ replica: true }))).toEqual({ genres: 2, standby: false });

      const cached = (options) => ambit.read(() => ambit.lookup(Genre).all(), options);
      expect(await cached({ replica: true })).toHaveLength(1);
      expect(await cached({})).toHaveLength(2);

      await standby.query('select pg_wal_replay_resume()');
      expect(await caughtUp()).toEqual({ genres: 2, standby: true });
    } finally {
      for (const close of closers.reverse()) await close();
    }
  },
  90_000,
);
