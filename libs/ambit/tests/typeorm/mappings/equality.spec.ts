import { describeOnServer } from '@tools/postgres';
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
    ambit: { cache: [{ type: Shade }] },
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

  it('lets the server compare the key of an aggregate that has changes pending', async () => {
    await squads();
    await edit(Squad, 'red', async (red) => {
      red.motto = 'first';
      expect(await repository(Squad).matching((squad: any) => squad.id.eq('RED'))).toEqual([red]);
      expect(await repository(Squad).count((squad: any) => squad.id.startsWith('r'))).toBe(1);
    });
  });
});
