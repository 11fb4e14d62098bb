import { failureOf } from '@ambit/testing/stores';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { id, schemas, text } from './schemas.js';
import type { Mapped } from './use-mapping.js';

const { entities, mapped, family } = schemas();
export { entities };

const serial = { id: { ...id, generated: true } };
const [Thread, Reply] = family('Thread', { item: { ...serial, text } });
const [Basket, Article] = family('Basket', {
  down: { cascade: false },
  below: { rebates: { type: 'one-to-many', target: 'Rebate', inverseSide: 'article' } },
});
const Rebate = mapped('Rebate', {
  columns: { id },
  relations: { article: { type: 'many-to-one', target: 'BasketItem', inverseSide: 'rebates' } },
});
const Folder = mapped('Folder', {
  columns: { id },
  relations: {
    parent: { type: 'many-to-one', target: 'Folder', inverseSide: 'folders' },
    folders: { type: 'one-to-many', target: 'Folder', inverseSide: 'parent', cascade: true },
  },
});

export const aggregates = [
  { root: Thread, owns: [] },
  { root: Basket, owns: ['items', 'items.rebates'] },
  { root: Folder, owns: [] },
];

export function tests({ db, repository, add, load, edit, remove, rows }: Mapped) {
  it('owns what it lists, with no cascade', async () => {
    const items = [
      new Article({ id: 1, rebates: [new Rebate({ id: 1 })] }),
      new Article({ id: 2 }),
    ];
    await add(new Basket({ id: 1, items }));
    expect(await load(Basket, 1)).toMatchObject({ items: [{ rebates: [{ id: 1 }] }, { id: 2 }] });
    await edit(Basket, 1, (basket) => basket.items.shift());
    expect([await rows(Article), await rows(Rebate)]).toEqual([[{ id: 2, owner_id: 1 }], []]);
    await remove(Basket, 1);
    expect(await rows(Article)).toEqual([]);
    expect(() => repository(Rebate)).toThrow(/BasketItem owns it/);
  });

  it('makes roots of the children that it does not list, and adds one with no sibling', async () => {
    await add(new Thread({ id: 1, items: [new Reply({ text: 'first' })] }));
    await edit(Thread, 1, (thread) => {
      expect(thread.items).toBeUndefined();
      (thread.items ??= []).push(new Reply({ text: 'second' }));
    });
    await add(new Reply({ text: 'third', owner: { id: 1 } }));
    expect(await rows(Reply)).toMatchObject(
      ['first', 'second', 'third'].map((text) => ({ text, owner_id: 1 })),
    );
  });

  it('lets two units add to one parent with no conflict', async () => {
    await add(new Thread({ id: 1 }));
    const push = (thread) => (thread.items = [new Reply({})]);
    await edit(Thread, 1, async (thread) => {
      await db.ambit.run(async () => push(await repository(Thread).get(1)), {
        propagation: 'requires-new',
      });
      push(thread);
    });
    expect(await rows(Reply)).toHaveLength(2);
  });

  it('forgets what was pushed inside a savepoint that rolls back', async () => {
    await add(new Thread({ id: 1 }));
    await edit(Thread, 1, async (thread) => {
      thread.items = [new Reply({ text: 'kept' })];
      const attempt = async (uow) => {
        thread.items.push(new Reply({ text: 'dropped' }));
        await uow.flush();
        throw new Error('Undo.');
      };
      await expect(db.ambit.run(attempt, { propagation: 'nested' })).rejects.toThrow('Undo.');
    });
    expect(await rows(Reply)).toMatchObject([{ text: 'kept', owner_id: 1 }]);
  });

  it('cascades through a class that refers to itself', async () => {
    const folders = [new Folder({ id: 2, folders: [new Folder({ id: 3 })] })];
    await add(new Folder({ id: 1, folders }));
    expect((await rows(Folder)).map(({ parentId }) => parentId)).toEqual([null, 1, 2]);
  });

  const owning = (root, ...owns) => ({ root, owns });
  it.each<[string, any]>([
    ['`conventions` must be', { conventions: 'prisma' }],
    ['`aggregates` must be an array', { aggregates: {} }],
    ['but holds null', { aggregates: [null] }],
    ['has an entry with `own`', { aggregates: [{ root: Basket, own: [] }] }],
    ['Give it an array of relation paths', { aggregates: [{ root: Basket }] }],
    ['has the root Date, which is not', { aggregates: [owning(Date)] }],
    ['lists Basket twice', { aggregates: [owning(Basket), owning(Basket)] }],
    ['no relation of BasketItem. It has: owner', { aggregates: [owning(Basket, 'items.x')] }],
    ['cannot own Rebate.article, a many-to-one', { aggregates: [owning(Rebate, 'article')] }],
    ['makes Folder a root, and a child', { aggregates: [owning(Folder, 'folders')] }],
  ])('refuses a bad option: %s', async (message, options) => {
    const start = createAmbit({ databases: { main: memory({ entities, ...options }) } });
    expect(await failureOf(start)).toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining(message),
    });
  });
}
