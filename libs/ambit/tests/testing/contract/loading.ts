import type { Class, Unit } from 'ambit-uow';
import type { Repository } from 'ambit-uow/domain';
import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';
import { failureOf } from '../races.js';
import {
  Author,
  Buyer,
  Card,
  entities,
  File,
  Folder,
  Label,
  make,
  Post,
  Region,
  Sale,
  SaleItem,
  Ware,
} from './trade.js';

const ids = (list: readonly { id: number }[] | undefined) => list?.map(({ id }) => id);

/** Includes, edits of inverse sides, and eager and lazy relations. */
export function loading(kind: StoreKind, options: TestStoreOptions): void {
  const db = useStore(kind, {
    ...options,
    entities,
    proxy: true,
    ambit: { tenancy: { property: 'tenant', shared: [Region] } },
  });
  const of = <T extends object>(type: Class<T>) => db.ambit.repository(type);
  const [sales, buyers] = [() => of(Sale), () => of(Buyer)];
  const run = <T>(work: (uow: Unit) => T | Promise<T>, tenant = 'north') =>
    db.ambit.request(() => db.ambit.run(work), { tenant });
  const read = <T>(work: (uow: Unit) => Promise<T>) =>
    db.ambit.request(() => db.ambit.read(work), { tenant: 'north' });
  const add = (...all: object[]) => all.forEach((one) => of(one.constructor as any).add(one));
  const salesOf = async (id: number) =>
    ids((await read(() => buyers().get(id, { include: ['sales'] }))).sales);
  const postsOf = (id: number) => read(async () => ids(await (await of(Author).get(id)).posts));
  const undone = (work: () => Promise<unknown>) =>
    failureOf(
      db.ambit.run(() => work().then(() => Promise.reject(new Error('undo'))), {
        propagation: 'nested',
      }),
    ).then((error) => expect(error.message).toBe('undo'));

  async function inTrips<T>(count: number, work: () => Promise<T>): Promise<T> {
    db.proxy?.reset();
    const result = await work();
    if (db.proxy) expect(db.proxy.roundTrips).toBe(count);
    return result;
  }

  beforeEach(() =>
    run(() => {
      const region = make(Region, { id: 1, name: 'coast' });
      const [ann, bob] = ['Ann', 'Bob'].map((name, n) => make(Buyer, { id: n + 1, name, region }));
      const labels = ['new', 'old'].map((name, n) => make(Label, { id: n + 1, name }));
      const tea = make(Ware, { id: 1, name: 'tea', labels });
      const jam = make(Ware, { id: 2, name: 'jam', labels: [labels[0]] });
      const item = (id: number, ware: Ware) => make(SaleItem, { id, ware });
      add(region, ann, bob, ...labels, tea, jam, make(Card, { id: 1, buyerId: 1 }));
      add(make(Sale, { id: 1, buyer: ann, items: [item(1, tea), item(2, jam)] }));
      add(make(Sale, { id: 2, buyer: ann, items: [item(3, tea)] }));
      add(make(Sale, { id: 3, buyer: null, items: [] }));
      const authors = [1, 2].map((id) => make(Author, { id, name: `author ${id}` }));
      add(...authors, make(Post, { id: 1, author: Promise.resolve(authors[0]), labels }));
      add(make(Post, { id: 2, author: authors[0] }));
    }),
  );

  describe.each([
    ['a unit', run],
    ['a read scope', read],
  ] as const)('in %s', (_, inScope) => {
    it('crosses every kind of relation in one round trip, with one object for a row', () =>
      inScope(async () => {
        const sale = await inTrips(1, () =>
          sales().get(1, {
            include: [
              'buyer.region',
              'buyer.sales.buyer',
              'buyer.card',
              'items.ware.labels.wares',
              'items.sale',
            ],
          }),
        );
        expect(sale.buyer?.region?.name).toBe('coast');
        expect(sale.buyer?.card?.id).toBe(1);
        expect(ids(sale.buyer?.sales)).toEqual([1, 2]);
        expect(sale.buyer?.sales[0]).toBe(sale);
        expect(sale.buyer?.sales[1].buyer).toBe(sale.buyer);
        expect(sale.items[0].sale).toBe(sale);
        expect(sale.items[0].ware?.labels.map(({ name, wares }) => [name, ids(wares)])).toEqual([
          ['new', [1, 2]],
          ['old', [1]],
        ]);
        expect([sale.buyer, sale.buyer?.sales].map(Object.isFrozen)).toEqual([
          inScope === read,
          inScope === read,
        ]);
        expect(db.warnings).toEqual([]);
      }));

    it('shares a round trip between calls, and adds none to a query', () =>
      inScope(async () => {
        const [one, two, wares] = await inTrips(1, () =>
          Promise.all([
            sales().find(1, { include: ['buyer'] }),
            sales().findMany([3, 9], { include: ['buyer'] }),
            of(Ware).getMany([1], { include: ['items.sale.buyer'] }),
          ]),
        );
        expect([one?.buyer?.name, two[0].buyer]).toEqual(['Ann', null]);
        expect(wares[0].items.map(({ id, sale }) => [id, sale.id, sale.buyer?.name])).toEqual([
          [1, 1, 'Ann'],
          [3, 2, 'Ann'],
        ]);
        const found = await inTrips(1, () =>
          buyers().matching((buyer) => buyer.id.gt(0), {
            include: ['sales', 'card'],
            orderBy: { name: 'desc' },
          }),
        );
        expect(found.map((buyer) => [ids(buyer.sales), buyer.card?.id])).toEqual([
          [[], undefined],
          [[1, 2], 1],
        ]);
      }));

    it('keeps back what is soft-deleted, or is another tenant’s', async () => {
      await run(
        () =>
          add(
            make(Sale, { id: 4, buyer: { id: 1 }, items: [] }),
            make(Buyer, { id: 3, name: 'Far' }),
          ),
        'south',
      );
      await run(async () => {
        sales().remove(await sales().get(2));
        of(Label).remove(await of(Label).get(2));
        (await sales().get(3)).buyer = { id: 3 };
      });
      await inScope(async (uow) => {
        const [own, foreign] = await sales().getMany([1, 3], {
          include: ['buyer.sales', 'items.ware.labels', 'items.ware.items'],
        });
        expect(ids(own.buyer?.sales)).toEqual([1]);
        expect(ids(own.items[0].ware?.labels)).toEqual([1]);
        expect(ids(own.items[0].ware?.items)).toEqual([1]);
        expect({ ...foreign.buyer }).toEqual({ id: 3 });
        if (inScope === run) (own.items[0].ware as Ware).name = 'edited';
        await uow.withoutFilters(['softDelete'], async () => {
          expect(ids((await of(Ware).get(1, { include: ['labels'] })).labels)).toEqual([1, 2]);
        });
      });
    });

    it('loads eager references and inverse sides with no round trip of their own', async () => {
      await run(() => {
        const top = make(Folder, { id: 1, region: { id: 1 } });
        add(top, make(Folder, { id: 2, parent: top }), make(File, { id: 1, folder: top }));
      });
      await inScope(async () => {
        const { parent, files } = await inTrips(1, () => of(Folder).get(2));
        expect([files, ids(parent?.files), parent?.region?.name]).toEqual([[], [1], 'coast']);
      });
    });

    it('gives the lazy relations that are awaited together one round trip', async () => {
      const keys = Array.from({ length: 100 }, (_, n) => n + 10);
      await run(() =>
        keys.forEach((id) =>
          add(make(Author, { id, name: `a${id}` }), make(Post, { id, author: { id } })),
        ),
      );
      await inScope(async () => {
        const [first, ...posts] = await of(Post).getMany([1, ...keys]);
        const authors = await inTrips(1, () => Promise.all(posts.map((post) => post.author)));
        expect(authors.map((author) => author?.name)).toEqual(keys.map((id) => `a${id}`));
        const [labels, written] = await inTrips(1, () =>
          Promise.all([first.labels, authors[0]?.posts]),
        );
        expect([labels.map(({ name }) => name), ids(written)]).toEqual([['new', 'old'], [10]]);
        expect(await inTrips(0, () => posts[0].author)).toBe(authors[0]);
        const author = await of(Author).get(1, { include: ['posts'] });
        expect(ids(await inTrips(0, () => author.posts))).toEqual([1, 2]);
      });
    });
  });

  it('adds no round trip to a lock', () =>
    run(async () => {
      const sale = await inTrips(1, () =>
        sales().get(1, { lock: 'update', include: ['items.ware'] }),
      );
      expect(sale.items[1].ware?.name).toBe('jam');
      const found = await inTrips(1, () =>
        buyers().matching((buyer) => buyer.id.gt(0), {
          lock: 'update',
          include: ['sales'],
          orderBy: { id: 'desc' },
        }),
      );
      expect(found.map((buyer) => ids(buyer.sales))).toEqual([[], [1, 2]]);
    }));

  it('follows a reference that a rival moved before the lock', () =>
    run(async () => {
      await sales().get(1, { include: ['buyer'] });
      await db.ambit.run(async () => void ((await sales().get(1)).buyer = { id: 2 }), {
        propagation: 'requires-new',
      });
      const sale = await inTrips(1, () => sales().get(1, { lock: 'update', include: ['buyer'] }));
      expect(sale.buyer?.name).toBe('Bob');
    }));

  it('tracks what it loads, and takes the loading for no edit', async () => {
    await run(async (uow) => {
      const list = await sales().getMany([1, 2]);
      const [sale] = await inTrips(1, () => uow.load(list, ['buyer.sales', 'items.ware.labels']));
      expect(uow.changes()).toEqual([]);
      (sale.buyer as Buyer).name = 'Anne';
      expect(await inTrips(0, () => buyers().get(1))).toBe(sale.buyer);
    });
    expect((await read(() => buyers().get(1))).name).toBe('Anne');
  });

  it('sees pending edits, and keeps them', async () => {
    await run(async () => {
      const [[one, two], ann, card] = await Promise.all([
        sales().getMany([1, 2]),
        buyers().get(1),
        of(Card).get(1),
      ]);
      ann.name = 'Anne';
      one.buyer = { id: 2 };
      card.buyerId = 2;
      one.items.push(two.items.pop() as SaleItem, make(SaleItem, { id: 4, ware: { id: 2 } }));
      add(make(Sale, { id: 5, buyer: ann, items: [] }));
      const sale = await inTrips(1, () =>
        sales().get(1, { include: ['buyer.sales', 'buyer.card', 'items.ware'] }),
      );
      expect([sale.buyer?.name, ids(sale.buyer?.sales), sale.buyer?.card]).toEqual([
        'Bob',
        [1],
        card,
      ]);
      expect(sale.items.map(({ ware }) => ware?.name)).toEqual(['tea', 'jam', 'tea', 'jam']);
      const [found] = await inTrips(1, () =>
        buyers().matching((buyer) => buyer.name.eq('Anne'), { include: ['sales', 'card'] }),
      );
      expect([ids(found.sales), found.card]).toEqual([[2, 5], null]);
    });
    expect([await salesOf(1), await salesOf(2)]).toEqual([[2, 5], [1]]);
  });

  it('keeps an included reference over a flush of its key column', () =>
    run(async (uow) => {
      const card = await of(Card).get(1);
      card.buyerId = 2;
      await uow.load(card, ['buyer']);
      await uow.flush();
      expect(card.buyer).toBe(await buyers().get(2));
    }));

  it('rewinds with a savepoint', () =>
    run(async (uow) => {
      const [sale, ann] = [await sales().get(1), await buyers().get(1, { include: ['sales'] })];
      await undone(async () => {
        await uow.load(sale, ['items.ware.labels', 'buyer.card']);
        ann.sales.pop();
        await uow.flush();
      });
      expect([{ ...sale.items[0].ware }, ann.card, ids(ann.sales)]).toEqual([
        { id: 1 },
        undefined,
        [1, 2],
      ]);
      expect(uow.changes()).toEqual([]);
      ann.sales.pop();
      expect(uow.changes()).toMatchObject([{ type: 'Sale', kind: 'update' }]);
    }));

  it('refuses a wrong path, at compile time too', () =>
    run(async (uow) => {
      // @ts-expect-error There is no such relation.
      const unknown = await failureOf(sales().get(1, { include: ['items.wear'] }));
      expect(unknown.message).toContain('SaleItem has no relation');
      // @ts-expect-error It is a column.
      expect((await failureOf(sales().get(1, { include: ['note'] }))).code).toBe('INVALID_QUERY');
      const deep = sales().get(1, {
        include: ['buyer.sales.buyer.sales.buyer.sales.buyer.sales.buyer'],
      });
      expect((await failureOf(deep)).message).toContain('8 relations');
      expect((await failureOf(uow.load(new Sale(), ['buyer']))).code).toBe('NOT_TRACKED');
      // @ts-expect-error A `Ref` shows only its key.
      expect((await sales().get(1)).buyer?.name).toBeUndefined();
      expect(db.warnings[0].message).toContain('`include`');
      const fake: Pick<Repository<Sale, number>, 'get'> = {
        get: async (id) => make(Sale, { id: id + 1 }),
      };
      expect((await fake.get(1)).id).toBe(2);
    }));

  describe('an included inverse side', () => {
    it('is written as a change of the other side’s key', async () => {
      await run(async () => {
        const [ann, bob] = await buyers().getMany([1, 2], { include: ['sales', 'card'] });
        const fresh = make(Sale, { id: 4, items: [] });
        add(fresh);
        (bob as Buyer).sales?.push(ann.sales[0], await sales().get(3), fresh);
        ann.sales.length = 0;
        [ann.card, bob.card] = [null, ann.card];
        expect(await sales().count((sale) => sale.buyer.isNull())).toBe(1);
      });
      expect([await salesOf(1), await salesOf(2)]).toEqual([[], [1, 3, 4]]);
      expect((await read(() => of(Card).get(1))).buyerId).toBe(2);
    });

    it('is written as junction rows, or as the key of another aggregate’s child', async () => {
      await run(async () => {
        const old = await of(Label).get(2, { include: ['wares.items'] });
        const [tea, jam] = [old.wares[0], await of(Ware).get(2, { include: ['items'] })];
        jam.items.push(tea.items.pop() as SaleItem);
        old.wares.splice(0, 1, jam);
      });
      const wares = await read(() => of(Ware).getMany([1, 2], { include: ['items'] }));
      expect(wares.map(({ labels, items }) => [ids(labels), ids(items)])).toEqual([
        [[1], [1]],
        [
          [1, 2],
          [2, 3],
        ],
      ]);
    });

    it('yields to an edit of the key itself, and refuses one that contradicts it', async () => {
      await run(
        async () =>
          void ((await buyers().get(1, { include: ['sales'] })).sales[0].buyer = { id: 2 }),
      );
      expect(await salesOf(2)).toEqual([1]);
      const both = run(async () => {
        const sale = await sales().get(3);
        for (const buyer of await buyers().getMany([1, 2], { include: ['sales'] }))
          buyer.sales.push(sale);
      });
      expect((await failureOf(both)).message).toContain('set to another Buyer');
      const stray = run(async () =>
        (await buyers().get(1, { include: ['sales'] })).sales.push(
          make(Sale, { id: 9, items: [] }),
        ),
      );
      expect((await failureOf(stray)).message).toContain('Add that to its repository');
    });

    it('is never taken for empty unless it was loaded', async () => {
      await run(async () => {
        const ann = await buyers().get(1);
        expect(ann.sales).toBeUndefined();
        Object.assign(ann, { name: 'Anne', sales: [] });
      });
      expect(await salesOf(1)).toEqual([1, 2]);
    });
  });

  describe('a lazy relation', () => {
    it('takes a promise or a value as an edit', async () => {
      await run(async () => {
        const [one, two] = await of(Post).getMany([1, 2]);
        (await one.labels).pop();
        Object.assign(two, { author: null });
        one.author = of(Author).get(2);
      });
      expect([await postsOf(1), await postsOf(2)]).toEqual([[], [1]]);
      expect(await read(async () => ids(await (await of(Post).get(1)).labels))).toEqual([1]);
    });

    it('replaces an inverse side that is assigned before it is loaded', async () => {
      await run(async () => {
        const [post, author] = [await of(Post).get(2), await of(Author).get(1)];
        author.posts = Promise.resolve([post]);
      });
      expect(await postsOf(1)).toEqual([2]);
      await run(async () =>
        add(make(Author, { id: 3, posts: Promise.resolve([await of(Post).get(1)]) })),
      );
      expect(await postsOf(3)).toEqual([1]);
    });

    it('needs a scope that has its object, and rewinds with a savepoint', async () => {
      const post = await run(() => of(Post).get(1));
      expect((await failureOf(post.author)).code).toBe('NO_SCOPE');
      expect((await failureOf(run(() => post.author))).code).toBe('NOT_TRACKED');
      const frozen = await read(() => of(Post).get(1));
      await run(async (uow) => {
        expect(Object.isFrozen(await frozen.author)).toBe(true);
        uow.attach(post);
        await undone(async () => void (post.author = Promise.resolve(await of(Author).get(2))));
        expect([(await post.author)?.name, uow.changes()]).toEqual(['author 1', []]);
      });
    });
  });
}

/** Where what was not loaded is absent, a link's rows are all that tells of it. */
export function loadingByConventions(kind: StoreKind, options: TestStoreOptions): void {
  const db = useStore(kind, { ...options, entities, conventions: 'typeorm' });
  const of = <T extends object>(type: Class<T>) => db.ambit.repository(type);
  const row = <T extends object>(type: new () => T, id: number, values = {}) =>
    make(type, { id, tenant: 'north', ...values });

  it('includes absent relations, and keeps the links that it does not show', async () => {
    await db.ambit.run(() => {
      const labels = [1, 2, 3].map((id) => row(Label, id));
      labels.forEach((label) => of(Label).add(label));
      of(Ware).add(row(Ware, 1, { labels: labels.slice(0, 2) }));
      const author = row(Author, 1);
      of(Author).add(author);
      of(Post).add(row(Post, 1, { author, labels }));
    });
    await db.ambit.run(async () => of(Label).remove(await of(Label).get(1)));
    await db.ambit.run(async (uow) => {
      const third = await of(Label).get(3, { include: ['wares'] });
      third.wares.push(await of(Ware).get(1));
      const post = await of(Post).get(1);
      expect([(await post.author)?.id, ids(await post.labels)]).toEqual([1, [2, 3]]);
      expect(uow.changes()).toHaveLength(2);
    });
    await db.ambit.run(async () => {
      const { labels } = await of(Ware).get(1, { include: ['labels'] });
      expect(ids(labels)).toEqual([2, 3]);
      labels.shift();
    });
    await db.ambit.read(async (uow) => {
      const load = () => of(Ware).get(1, { include: ['labels'] });
      expect(ids((await uow.withoutFilters(['softDelete'], load)).labels)).toEqual([1, 3]);
      expect((await (await of(Post).get(1)).author)?.id).toBe(1);
    });
  });
}
