import { describeOnServer } from '@tools/postgres';
import { afterTest, ask, newDatabase, Note, NOTES, open } from './notes.js';

const migration = (name, ...statements) =>
  class {
    name = name;
    transaction = !statements.some((sql) => sql.includes('concurrently'));
    async up(runner) {
      for (const sql of statements) await runner.query(sql);
    }
    async down() {}
  };

describe('the options of postgres()', () => {
  it.each([
    [{ url: undefined }, /`url` must look like.*undefined/],
    [{ url: 'postgres://x', poolSize: 0 }, /`poolSize` must be a whole number/],
    [{ url: 'postgres://x', poolsize: 3 }, /no option `poolsize`/],
    [
      { url: 'postgres://x', entities: ['src/**/*.ts'] },
      /`entities` must be an array of EntitySchemas/,
    ],
    [{ url: () => 'postgres://x', replicas: ['postgres://y'] }, /belong to one database/],
    [{ url: () => 'postgres://x', keyBlockSize: 50 }, /belong to one database/],
    [{ url: 'postgres://x', keyBlockSize: 0 }, /`keyBlockSize` must be a whole number/],
    [{ url: 'postgres://x', keyBlockSize: 10_001 }, /`keyBlockSize` must be at most 10000/],
  ])('refuse %j', async (options, message) => {
    await expect(open(options)).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringMatching(message),
    });
  });

  it('never repeat a URL, which may hold a password', async () => {
    const error = await open({ url: 'mysql://root:hunter2@db' }).catch((failure) => failure);
    expect(error.code).toBe('INVALID_OPTION');
    expect(error.message).not.toContain('hunter2');
  });
});

describeOnServer('start-up', () => {
  it('names the database that is not there', async () => {
    const url = `${await newDatabase()}_missing`;
    await expect(open({ url })).rejects.toMatchObject({ code: 'CONNECTION', sqlState: '3D000' });
  });

  it('changes no schema unless asked, and finds a table that is made later', async () => {
    const url = await newDatabase();
    const { ambit, notes } = await open({ url });
    expect(await ask(url, "select from pg_tables where schemaname = 'public'")).toEqual([]);
    await expect(ambit.run(() => notes.find(1))).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      table: 'notes',
    });
    await ask(url, NOTES);
    expect(await ambit.run(() => notes.find(1))).toBeUndefined();
  });

  it('runs each migration once when several processes start together', async () => {
    const url = await newDatabase();
    const migrations = [
      migration('Notes1700000000001', NOTES, "insert into notes values (1, 'once')"),
      migration('Index1700000000002', 'create index concurrently on notes (text)'),
    ];
    await Promise.all([1, 2, 3, 4].map(() => open({ url, migrations, poolSize: 1 })));
    expect(await ask(url, 'select text from notes')).toEqual([{ text: 'once' }]);
    expect(await ask(url, 'select name from migrations')).toHaveLength(2);
  });

  it("remembers its migrations after one has made a schema with the role's name", async () => {
    const url = await newDatabase();
    const migrations = [migration('Own1700000000001', 'create schema authorization current_user')];
    await open({ url, migrations });
    await open({ url, migrations });
    expect(
      await ask(url, "select schemaname from pg_tables where tablename = 'migrations'"),
    ).toEqual([{ schemaname: 'public' }]);
  });

  it('rolls a failed migration back, says why, and leaves no lock', async () => {
    const url = await newDatabase();
    const broken = migration('Notes1700000000001', NOTES, 'select missing from notes');
    await expect(open({ url, migrations: [broken] })).rejects.toThrow(
      /column "missing" does not exist/,
    );
    await open({ url, migrations: [migration('Notes1700000000001', NOTES)] });
    expect(await ask(url, 'select * from notes')).toEqual([]);
  });

  it('refuses row-level security for the owner of a table that does not force it', async () => {
    const server = await newDatabase();
    const role = `owner_${new URL(server).pathname.slice(1)}`;
    await ask(server, `create role ${role} login password 'owner'`);
    afterTest(() => ask(server, `drop owned by ${role}; drop role ${role}`));
    await ask(server, `${NOTES}; alter table notes owner to ${role}, enable row level security`);
    const url = Object.assign(new URL(server), { username: role, password: 'owner' }).href;
    await expect(open({ url, rowLevelSecurity: true })).rejects.toThrow(/owns "notes"/);
    await ask(server, 'alter table notes force row level security');
    const { ambit, notes } = await open({ url, rowLevelSecurity: true });
    await expect(ambit.run(() => notes.add(new Note(1, 'no policy')))).rejects.toMatchObject({
      sqlState: '42501',
    });
  });
});
