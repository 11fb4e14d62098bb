import { createHash } from 'node:crypto';
import { useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { AggregateRoot } from 'ambit-uow/domain';
import {
  history,
  historyMigrations,
  historyOf,
  outbox,
  outboxMigrations,
  outboxOf,
} from 'ambit-uow/outbox';
import { EntitySchema } from 'typeorm';

class Joined {}

class Login extends AggregateRoot {
  constructor(public name: string) {
    super();
    this.record(new Joined());
  }
}

const schema = new EntitySchema<Login>({
  name: 'Login',
  target: Login,
  columns: { name: { type: 'citext', primary: true } },
});

describeOnServer('citext keys that the server lowers otherwise than JavaScript', () => {
  const db = useStore('postgres', {
    entities: [schema],
    synchronize: true,
    migrations: [...outboxMigrations, ...historyMigrations],
    ambit: { plugins: [outbox(), history({ aggregates: [Login] })] },
  });
  const names = ['Ada', 'Émile', 'İpek', 'ΝΙΚΟΣ'];
  const add = (name: string) =>
    db.ambit.run(() => db.ambit.repository(Login).add(new Login(name)), { name: 'new' });
  const entries = (name: string, page = {}) => historyOf(db.ambit).of(Login, name, page);
  beforeAll(() => outboxOf(db.ambit).on(Joined, () => undefined, { name: 'greet', ordered: true }));

  it.each(names)(
    "finds the history of %s under JavaScript's form too, page by page",
    async (name) => {
      await db.sql(
        `insert into ambit.history (name, aggregate_type, aggregate_id, changes, at) values ('old', 'login', $1, '[]', now())`,
        [JSON.stringify([name.toLowerCase()])],
      );
      await add(name);
      const all = await entries(name);
      expect(all.map((entry) => entry.name)).toEqual(['new', 'old']);
      const [{ lower }] = await db.sql('select lower($1)', [name]);
      expect(await entries(lower)).toEqual(all);
      expect(await entries(name, { limit: 1 })).toEqual([all[0]]);
      expect(await entries(name, { before: all[0].id })).toEqual([all[1]]);
    },
  );

  it('gives new entries to just the spellings that the server takes for the key', async () => {
    for (const name of names) await add(name.toLowerCase());
    for (const name of names) {
      const stored = await db.sql('select from login where name = $1::citext', [name]);
      expect([name, (await entries(name)).length]).toEqual([name, stored.length]);
    }
  });

  it.each(names)('orders the messages of %s behind those that are waiting', async (name) => {
    const parts = JSON.stringify(['greet', null, 'login', name.toLowerCase()]);
    const stream = createHash('sha256').update(parts).digest('base64url');
    await add(name);
    expect(await db.sql('select stream from ambit.outbox_streams')).toEqual([{ stream }]);
  });
});
