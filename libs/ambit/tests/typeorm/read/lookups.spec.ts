import { setImmediate as tick } from 'node:timers/promises';
import { sqlKind, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { make } from './library.js';
import { Country, entities, Task, Team, tenancy } from './office.js';
import { seed } from './seed.js';

const cache = [
  { type: Country, maxRows: 2 },
  { type: Team, maxTenants: 2 },
];
const sweden = () => make(Country, { code: 'SE', name: 'Sweden' });
const nameIn = (ambit) => ambit.run(async () => (await ambit.lookup(Country).get('SE')).name);
const rename = async (ambit, name) =>
  void ((await ambit.repository(Country).get('SE')).name = name);

describe('lookups', () => {
  const db = useStore(sqlKind, { entities, ambit: { tenancy, cache } });
  const unheard = (name) => db.sql('update country set name = $1', [name]);
  const as = (tenant, work) => db.ambit.request(() => db.ambit.run(work), { tenant });
  beforeEach(async () => {
    await seed(db.ambit, [sweden()]);
    await nameIn(db.ambit);
  });

  it('serves frozen aggregates from memory, across units', async () => {
    await unheard('Sverige');
    await db.ambit.run(async () => {
      const countries = db.ambit.lookup(Country);
      const found = await countries.get('SE');
      expect([found instanceof Country, Object.isFrozen(found), found.name]).toEqual([
        true,
        true,
        'Sweden',
      ]);
      expect(await countries.all()).toEqual([found]);
      expect(await countries.find('XX')).toBeUndefined();
      await expect(countries.get('XX')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    });
  });

  it('is fresh after a commit, in its hooks too', async () => {
    let inHook;
    await db.ambit.run(async (uow) => {
      uow.afterCommit(async () => (inHook = await nameIn(db.ambit)));
      await rename(db.ambit, 'Sverige');
    });
    expect(inHook).toBe('Sverige');
  });

  it('shows a unit its own changes, and keeps none of them after a rollback', async () => {
    const failing = db.ambit.run(async () => {
      await rename(db.ambit, 'Sverige');
      expect(await nameIn(db.ambit)).toBe('Sverige');
      expect(await nameIn(db.ambit)).toBe('Sverige');
      throw new Error('undo');
    });
    await expect(failing).rejects.toThrow('undo');
    expect(await nameIn(db.ambit)).toBe('Sweden');
  });

  it('is not filled from a transaction, whose raw SQL may roll back', async () => {
    await db.ambit.run(() => rename(db.ambit, 'Sverige'));
    const failing = db.ambit.run(async (uow) => {
      await uow.sql(`update country set name = 'Never'`);
      expect(await nameIn(db.ambit)).toBe('Never');
      throw new Error('undo');
    });
    await expect(failing).rejects.toThrow('undo');
    expect(await nameIn(db.ambit)).toBe('Sverige');
  });

  it('keeps a copy for each tenant', async () => {
    for (const [id, tenant] of ['a', 'b'].entries())
      await as(tenant, () => db.ambit.repository(Team).add(make(Team, { id, name: tenant })));
    const names = async () => (await db.ambit.lookup(Team).all()).map(({ name }) => name);
    for (const tenant of ['a', 'b', 'a']) expect(await as(tenant, names)).toEqual([tenant]);
    expect(await as('a', (uow) => uow.withoutFilters(['tenant'], names))).toEqual(['a', 'b']);
    expect(await as('a', names)).toEqual(['a']);
    await expect(db.ambit.read(names)).rejects.toMatchObject({ code: 'NO_TENANT' });
  });

  it('refuses a table past its bound, and a class that is not cached', async () => {
    await seed(
      db.ambit,
      ['NO', 'FI'].map((code) => make(Country, { code, name: code })),
    );
    await expect(nameIn(db.ambit)).rejects.toThrow('Country has over 2 rows');
    expect(() => db.ambit.lookup(Task)).toThrow('Task is not cached');
  });
});

describeOnServer('lookups in two processes', () => {
  const db = useStore('postgres', { entities, ambit: { cache } });
  const connection = { application_name: 'other' };
  const listeners = `from pg_stat_activity where datname = current_database() and application_name = 'other' and query like 'LISTEN%'`;
  let other;
  const until = async (condition) => {
    while (!(await condition())) await tick();
  };
  beforeEach(async () => {
    await seed(db.ambit, [sweden()]);
    other = await createAmbit({
      databases: { main: postgres({ url: db.url, entities, connection }) },
      cache,
    });
    expect(await nameIn(other)).toBe('Sweden');
  });
  afterEach(() => other.close());

  it("hears of the other's commit", async () => {
    await db.ambit.run(() => rename(db.ambit, 'Sverige'));
    await until(async () => (await nameIn(other)) === 'Sverige');
    await other.close();
    await until(async () => (await db.sql(`select ${listeners}`)).length === 0);
  });

  it('forgets its copies when it loses the line, and listens again', async () => {
    await db.sql(`update country set name = 'Missed'`);
    const [{ pid }] = await db.sql(`select pid, pg_terminate_backend(pid) ${listeners}`);
    await until(
      async () =>
        (await db.sql(`select ${listeners} and pid <> $1 and state = 'idle'`, [pid])).length === 1,
    );
    expect(await nameIn(other)).toBe('Missed');
    await db.ambit.run(() => rename(db.ambit, 'Sverige'));
    await until(async () => (await nameIn(other)) === 'Sverige');
  });
});
