import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ModulesContainer, NestFactory } from '@nestjs/core';
import { Command } from '@nestjs/cqrs';
import { explore } from 'ambit-uow/testing';
import { Secrets, SignInAttempts } from '@desk/identity/domain';
import { ExpireOrder } from '@desk/sales/application';
import { ArrangeShipmentHandler } from '@desk/shipping/application';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { LONERS, SCENES, type Scene } from '../test/race-scenes.js';
import { createLogger, DeskModule, deskOf, readDeskSettings } from './index.js';

// `explore` takes any constraint's refusal for harmless, but the API answers the others with a 500.
const ANSWERED_WITH_409 = ['23503', '23505'];
const GONE = ['NOT_FOUND', 'UNKNOWN_PRODUCT', 'UNKNOWN_CUSTOMER'];

const TABLES = `select schemaname, tablename, format('%I.%I', schemaname, tablename) as name from pg_tables
  where schemaname !~ '^(pg_|information_schema|copy_)' and tablename not like '%migrations'`;

function pairsOf({ uses }: Scene): [string, string][] {
  const all = Object.entries(uses).map(([name, [things]]) => ({
    name,
    things: things.match(/\S+/g) ?? [],
  }));
  const meets = (one, other) =>
    one.things.some((thing) => thing === '*' || other.things.includes(thing));
  return all.flatMap((one, index) =>
    all
      .slice(index)
      .filter((other) => meets(one, other) || meets(other, one))
      .map((other) => [one.name, other.name]),
  );
}

describeOnServer('any two commands that share an order, a product or a user', () => {
  let app, desk, database, data;
  const sql = (text) => desk.ambit.run((uow) => uow.sql(text));
  // An event stands for the worker, which handles it in a unit.
  const send = (message) =>
    desk.asSystem(() =>
      message instanceof Command
        ? desk.commands.execute(message)
        : desk.ambit.run(() => app.get(ArrangeShipmentHandler).handle(message), { retry: 10 }),
    );

  /** A command that loses to a removal may name any of the things that went. The worker tries again. */
  const attempt = (message) =>
    send(message).catch((error) => {
      if (error.code === 'CONSTRAINT' && !ANSWERED_WITH_409.includes(error.sqlState))
        throw new Error(error.message);
      if (!GONE.includes(error.code)) throw error;
      if (message instanceof ExpireOrder) return send(message);
      throw new Error('What it needs is gone.');
    });

  /** Copies every table, and gives a function that puts the rows back. */
  async function keepRows(schema: string) {
    const tables = await sql(TABLES);
    const copies = tables.map(({ name }, n) => `create table ${schema}.t${n} as table ${name};`);
    await sql(`create schema ${schema}; ${copies.join('')}`);
    const restores = [];
    for (const [n, { schemaname, tablename, name }] of tables.entries()) {
      const [{ list }] = await sql(
        `select string_agg(quote_ident(column_name), ', ') as list from information_schema.columns
          where (table_schema, table_name, is_generated) = ('${schemaname}', '${tablename}', 'NEVER')`,
      );
      restores.push(`delete from ${name};
        insert into ${name} (${list}) overriding system value select ${list} from ${schema}.t${n};`);
    }
    await sql(`create function ${schema}.restore() returns void language plpgsql
      set session_replication_role = replica as $$ begin ${restores.join('')} end $$`);
    return () => sql(`select ${schema}.restore()`);
  }

  const scenes = new Map();

  beforeAll(async () => {
    database = await createTestDatabase();
    data = mkdtempSync(join(tmpdir(), 'desk-'));
    const env = { DATABASE_URL: database.url, DESK_DATA: data, NODE_ENV: 'test' };
    const settings = readDeskSettings(env);
    const root = DeskModule.with(settings, createLogger(settings));
    app = await NestFactory.createApplicationContext(root, { logger: false });
    desk = deskOf(app, settings);
    // Argon2 would be most of the time, and its salt would hide a lost change of password.
    Object.assign(app.get(Secrets), {
      hashPassword: async (password) => `hash of ${password}`,
      verifyPassword: async (password, stored) => stored === `hash of ${password}`,
    });
    // The counters of failed sign-ins commit by themselves, and touch no user.
    const skip = async () => undefined;
    Object.assign(app.get(SignInAttempts), { count: skip, forgive: skip, unlock: skip });

    const empty = await keepRows('copy_empty');
    for (const scene of Object.values(SCENES)) {
      await empty();
      const seeded = await scene.seed({ send, sql });
      const setUp = await keepRows(`copy_${scenes.size}`);
      scenes.set(scene, { setUp, use: (name) => () => attempt(scene.uses[name][1](seeded)) });
    }
  }, 120_000);

  afterAll(async () => {
    await desk?.close();
    await database.drop();
    rmSync(data, { recursive: true });
  });

  describe.each(Object.entries(SCENES))('with %s', (_, scene) => {
    it.each(pairsOf(scene))(
      'end as if one came first: %s, and %s',
      async (one, other) => {
        const { setUp, use } = scenes.get(scene);
        const actors = { [one]: use(one), [one === other ? 'the same' : other]: use(other) };
        const usual = scene.limits?.[other] ?? scene.limits?.[one];
        const limit = Number(process.env.RACE_LIMIT) || usual;
        const result = await explore(desk.ambit, { setUp, actors, limit, timeout: 30_000 });
        expect(result.complete || result.schedules === limit).toBe(true);
      },
      600_000,
    );
  });

  it('leave no command out', async () => {
    const sent = new Set(Object.keys(LONERS));
    const { execute } = desk.commands;
    desk.commands.execute = (command, ...rest) => {
      sent.add(command.constructor.name);
      return execute.call(desk.commands, command, ...rest);
    };
    // Each use must also succeed alone, or its pairs would prove little.
    for (const [scene, { setUp, use }] of scenes)
      for (const name of Object.keys(scene.uses)) await setUp().then(use(name));
    desk.commands.execute = execute;

    const handled = [...app.get(ModulesContainer).values()]
      .flatMap(({ providers }) => [...providers.values()])
      .flatMap(
        ({ metatype }) => (metatype && Reflect.getMetadata('__commandHandler__', metatype)) ?? [],
      )
      .map(({ name }) => name);
    // A new command needs a use in test/race-scenes.ts, or a reason among its loners.
    expect([...sent].sort()).toEqual([...new Set(handled)].sort());
  });
});
