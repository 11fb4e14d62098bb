import { failureOf } from '@ambit/testing/stores';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { id, schemas, text } from './schemas.js';
import type { Mapped } from './use-mapping.js';

const { entities, mapped, family } = schemas();
export { entities };

const serial = { id: { ...id, generated: true } };
const [Forum, Reply] = family('Forum', { item: { ...serial, text } });
const [Hamper, Article] = family('Hamper', {
  down: { cascade: false },
  below: { rebates: { type: 'one-to-many', target: 'Rebate', inverseSide: 'article' } },
});
const Rebate = mapped('Rebate', {
  columns: { id },
  relations: { article: { type: 'many-to-one', target: 'HamperItem', inverseSide: 'rebates' } },
});
const Drawer = mapped('Drawer', {
  columns: { id },
  relations: {
    parent: { type: 'many-to-one', target: 'Drawer', inverseSide: 'drawers' },
    drawers: { type: 'one-to-many', target: 'Drawer', inverseSide: 'parent', cascade: true },
  },
});

export const aggregates = [
  { root: Forum, owns: [] },
  { root: Hamper, owns: ['items', 'items.rebates'] },
  { root: Drawer, owns: [] },
];

export function tests({ db, repository, add, load, edit, remove, rows }: Mapped) {
  it('owns what it lists, with no cascade', async () => {
    const items = [
      new Article({ id: 1, rebates: [new Rebate({ id: 1 })] }),
      new Article({ id: 2 }),
    ];
    await add(new Hamper({ id: 1, items }));
    expect(await load(Hamper, 1)).toMatchObject({ items: [{ rebates: [{ id: 1 }] }, { id: 2 }] });
    await edit(Hamper, 1, (hamper) => hamper.items.shift());
    expect([await rows(Article), await rows(Rebate)]).toEqual([[{ id: 2, owner_id: 1 }], []]);
    await remove(Hamper, 1);
    expect(await rows(Article)).toEqual([]);
    expect(() => repository(Rebate)).toThrow(/HamperItem owns it/);
  });

  it('makes roots of the children that it does not list, and adds one with no sibling', async () => {
    await add(new Forum({ id: 1, items: [new Reply({ text: 'first' })] }));
    await edit(Forum, 1, async (forum) => {
      expect(forum.items).toBeUndefined();
      (forum.items ??= []).push(new Reply({ text: 'second' }));
      expect([await repository(Forum).count(), await repository(Reply).count()]).toEqual([1, 2]);
    });
    await add(new Reply({ text: 'third', owner: { id: 1 } }));
    expect(await rows(Reply)).toMatchObject(
      ['first', 'second', 'third'].map((text) => ({ text, owner_id: 1 })),
    );
  });

  // The memory store keeps no statistics of the rows that it reads.
  if (db.kind !== 'memory')
    it('reads none of 50,000 siblings to add one', async () => {
      await add(new Forum({ id: 1 }));
      await db.sql('insert into forum_item (owner_id) select 1 from generate_series(1, 50000)');
      const read = `select (seq_tup_read + idx_tup_fetch)::int as rows, n_tup_ins::int as inserted
      from pg_stat_xact_user_tables where relname = 'forum_item'`;
      await db.ambit.run(async (uow) => {
        const [before] = await uow.sql<any>(read);
        (await repository(Forum).get(1)).items = [new Reply({})];
        repository(Reply).add(new Reply({ owner: { id: 1 } }));
        expect(await uow.sql(read)).toEqual([{ rows: before.rows, inserted: before.inserted + 2 }]);
      });
    });

  it('lets two units add to one parent with no conflict', async () => {
    await add(new Forum({ id: 1 }));
    const push = (forum) => (forum.items = [new Reply({})]);
    await edit(Forum, 1, async (forum) => {
      await db.ambit.run(async () => push(await repository(Forum).get(1)), {
        propagation: 'requires-new',
      });
      push(forum);
    });
    expect(await rows(Reply)).toHaveLength(2);
  });

  it('forgets what was pushed inside a savepoint that rolls back', async () => {
    await add(new Forum({ id: 1 }));
    await edit(Forum, 1, async (forum) => {
      forum.items = [new Reply({ text: 'kept' })];
      const attempt = async (uow) => {
        forum.items.push(new Reply({ text: 'dropped' }));
        await uow.flush();
        throw new Error('Undo.');
      };
      await expect(db.ambit.run(attempt, { propagation: 'nested' })).rejects.toThrow('Undo.');
    });
    expect(await rows(Reply)).toMatchObject([{ text: 'kept', owner_id: 1 }]);
  });

  it('cascades through a class that refers to itself', async () => {
    const drawers = [new Drawer({ id: 2, drawers: [new Drawer({ id: 3 })] })];
    await add(new Drawer({ id: 1, drawers }));
    expect((await rows(Drawer)).map(({ parentId }) => parentId)).toEqual([null, 1, 2]);
  });

  const owning = (root, ...owns) => ({ root, owns });
  it.each<[string, any]>([
    ['`conventions` must be', { conventions: 'prisma' }],
    ['`aggregates` must be an array', { aggregates: {} }],
    ['but holds null', { aggregates: [null] }],
    ['has an entry with `own`', { aggregates: [{ root: Hamper, own: [] }] }],
    ['Give it an array of relation paths', { aggregates: [{ root: Hamper }] }],
    ['has the root Date, which is not', { aggregates: [owning(Date)] }],
    ['lists Hamper twice', { aggregates: [owning(Hamper), owning(Hamper)] }],
    ['no relation of HamperItem. It has: owner', { aggregates: [owning(Hamper, 'items.x')] }],
    ['cannot own Rebate.article, a many-to-one', { aggregates: [owning(Rebate, 'article')] }],
    ['makes Drawer a root, and a child', { aggregates: [owning(Drawer, 'drawers')] }],
  ])('refuses a bad option: %s', async (message, options) => {
    const start = createAmbit({ databases: { main: memory({ entities, ...options }) } });
    expect(await failureOf(start)).toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining(message),
    });
  });
}
