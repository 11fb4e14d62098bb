import { sqlKind } from '@ambit/testing/stores';
import { describeOnServer, itOnServer } from '@tools/postgres';
import { history, historyMigrations, historyOf } from 'ambit-uow/outbox';
import { schemas, text } from './schemas.js';
import { useMapping } from './use-mapping.js';

const { entities, mapped, family } = schemas();
const Login = mapped('Login', { columns: { name: { type: 'citext', primary: true } } });
const [Squad, Recruit] = family('Squad', {
  root: { id: { type: 'text', primary: true }, motto: text },
  item: { owner_id: text },
});
const Ring = mapped('Ring', {
  columns: { id: { type: 'text', primary: true } },
  relations: {
    next: { type: 'many-to-one', target: 'Ring', eager: true, joinColumn: { name: 'next' } },
  },
});
const Shade = mapped('Shade', { columns: { id: { type: 'text', primary: true } } });

describeOnServer('keys that ignore case', () => {
  const { db, repository, add, load, edit, rows } = useMapping('postgres', {
    entities,
    ddl: [
      'create extension citext',
      'create table login (name citext primary key)',
      `create collation loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)`,
      'create table squad (id text collate loose primary key, motto text)',
      'create table squad_item (id int primary key, owner_id text collate loose references squad)',
      'create table ring (id text collate loose primary key, next text collate loose)',
      'create table shade (id text collate loose primary key)',
    ],
    migrations: historyMigrations,
    ambit: { cache: [{ type: Shade }], plugins: [history({ aggregates: [Shade] })] },
  });
  const squads = async () => {
    await db.sql(`insert into squad values ('red'), ('blue')`);
    await db.sql(`insert into squad_item values (1, 'red'), (2, 'RED'), (3, 'Blüe')`);
  };

  it('finds a citext key by just the spellings that the server takes for it', async () => {
    const names = ['Ada', 'Émile', 'İpek', 'ΝΙΚΟΣ', 'STRAẞE'];
    await add(...names.map((name) => new Login({ name })));
    for (const spelling of names.flatMap((name) => [
      name,
      name.toLowerCase(),
      name.toUpperCase(),
    ])) {
      const [stored] = await db.sql('select name from login where name = $1::citext', [spelling]);
      expect([spelling, (await load(Login, spelling))?.name]).toEqual([spelling, stored?.name]);
    }
  });

  it('gives one object for every spelling that a collation holds equal', async () => {
    await squads();
    await db.ambit.run(async () => {
      const [red, shouted, blue] = await repository(Squad).getMany(['red', 'RÉD', 'BLUE']);
      expect(shouted).toBe(red);
      expect(await repository(Squad).get('Red', { lock: 'update' })).toBe(red);
      expect([red, blue].map(({ items }) => items.map((item) => item.id))).toEqual([[1, 2], [3]]);
      expect(await repository(Squad).find('green')).toBeUndefined();
    });
  });

  it('leaves the spelling of a child that stays, and rewrites that of one that moves', async () => {
    await squads();
    await edit(Squad, 'RED', async (red) => {
      red.motto = 'first';
      red.items.push((await repository(Squad).get('blue')).items.pop());
    });
    expect((await rows(Recruit)).map((row) => row.owner_id)).toEqual(['red', 'RED', 'red']);
  });

  it('ends a ring of eager references that spell their keys otherwise', async () => {
    await db.sql(`insert into ring values ('a', 'B'), ('b', 'A')`);
    const read = await db.ambit.read(() => repository(Ring).get('a'));
    for (const ring of [read, await load(Ring, 'A')]) expect(ring.next.next).toBe(ring);
  });

  it('looks up a cached class by any spelling', async () => {
    await add(new Shade({ id: 'red' }));
    expect(await db.ambit.read(() => db.ambit.lookup(Shade).get('RED'))).toEqual({ id: 'red' });
  });

  it('finds history by any spelling', async () => {
    await add(new Shade({ id: 'Red' }));
    expect(await historyOf(db.ambit).of(Shade, 'RED')).toMatchObject([
      { changes: [{ key: 'Red' }] },
    ]);
  });

  it('lets the server compare the key of an aggregate that has changes pending', async () => {
    await squads();
    await edit(Squad, 'red', async (red) => {
      red.motto = 'first';
      expect(await repository(Squad).matching((squad: any) => squad.id.eq('RED'))).toEqual([red]);
      expect(await repository(Squad).count((squad: any) => squad.id.startsWith('r'))).toBe(1);
    });
  });
});

describe('a mapped key that is not unique', () => {
  const { entities, family } = schemas();
  const version = { type: 'integer', version: true };
  const [Doc, Page] = family('Doc', { root: { tenant: text, title: text, version } });
  const [Team, Mate] = family('Team', {
    root: { tenant: text },
    item: { name: text },
    down: { cascade: ['insert'] },
  });
  const { db, repository, rows } = useMapping(sqlKind, {
    entities,
    ambit: { tenancy: { property: 'tenant' } },
    ddl: [
      'create table doc (tenant text, id int, title text, version int, unique (tenant, id))',
      'create table doc_item (id int primary key, tenant text, owner_id int, foreign key (tenant, owner_id) references doc (tenant, id))',
      'create table team (id int primary key, tenant text)',
      'create table team_item (id int, name text, owner_id int references team)',
    ],
  });
  const as = (tenant: string, work: () => unknown) =>
    db.ambit.request(() => db.ambit.run(work), { tenant });
  const docs = () => db.sql(`insert into doc values ('a', 1, 'ours', 1), ('b', 1, 'theirs', 1)`);
  const theirs = { tenant: 'b', id: 1, title: 'theirs', version: 1 };

  it("is warned of once, and keeps a write to its tenant's row and children", async () => {
    await docs();
    await db.sql(`insert into doc_item values (1, 'a', 1), (2, 'b', 1)`);
    await as('a', async () => ((await repository(Doc).get(1)).title = 'edited'));
    await as('a', async () => repository(Doc).remove(await repository(Doc).get(1)));
    expect([await rows(Doc), await rows(Page)]).toMatchObject([[theirs], [{ id: 2 }]]);
    expect(db.warnings).toMatchObject(
      ['Doc', 'TeamItem'].map((aggregate) => ({ code: 'AMBIGUOUS_KEY', aggregate })),
    );
  });

  it("conflicts when its own row is gone, though another tenant's is at that version", async () => {
    await docs();
    const removing = as('a', async () => {
      repository(Doc).remove(await repository(Doc).get(1));
      await db.sql(`delete from doc where tenant = 'a'`);
    });
    await expect(removing).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await rows(Doc)).toEqual([theirs]);
  });

  itOnServer(
    "conflicts with a rival, though its own SQL has changed another tenant's row",
    async () => {
      await docs();
      const editing = as('a', async () => {
        const doc = await repository(Doc).get(1);
        await db.sql(`update doc set version = 2 where tenant = 'a'`);
        await db.ambit.current().sql(`update doc set title = 'x' where tenant = 'b'`);
        doc.title = 'edited';
      });
      await expect(editing).rejects.toMatchObject({ code: 'CONFLICT' });
    },
  );

  it('refuses a write that would reach two rows', async () => {
    await db.sql(`insert into team values (1, 'a'), (2, 'a')`);
    await db.sql(`insert into team_item values (1, 'x', 1), (1, 'x', 1), (1, 'x', 2)`);
    const rename = (id) =>
      as('a', async () => ((await repository(Team).get(id)).items[0].name = 'y'));
    await expect(rename(1)).rejects.toMatchObject({ code: 'AMBIGUOUS_KEY' });
    await rename(2);
    expect(await db.sql(`select owner_id from team_item where name = 'y'`)).toEqual([
      { owner_id: 2 },
    ]);
  });

  it("does not let a new child take a row that another tenant's root has let go", async () => {
    await db.sql('create unique index one_mate on team_item (id)');
    await db.sql(`insert into team values (1, 'a')`);
    await db.sql(`insert into team_item values (1, 'secret', null)`);
    const taking = as('a', async () =>
      (await repository(Team).get(1)).items.push(new Mate({ id: 1 })),
    );
    await expect(taking).rejects.toMatchObject({ code: 'CONSTRAINT' });
    await db.sql('drop index one_mate');
  });
});
