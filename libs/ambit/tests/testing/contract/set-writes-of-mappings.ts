import { filter, type Unit } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';
import {
  Bike,
  Box,
  Crate,
  crate,
  depot,
  Item,
  make,
  Member,
  Note,
  Route,
  route,
  Size,
  Tag,
  tenancy,
  Van,
  Vehicle,
} from '../depot.js';
import { useStore, waitForLock, type StoreKind, type TestStoreOptions } from '../stores.js';

const is = (id: number) => (each: any) => each.id.eq(id);

export function setWritesOfMappings(kind: StoreKind, options: TestStoreOptions): void {
  describe('the depot', () => inDepot(kind, options));
  describe("under TypeORM's conventions", () => underConventions(kind, options));
}

function inDepot(kind: StoreKind, options: TestStoreOptions): void {
  const notOwners = filter<any>(Member, (member: any) => member.role.ne('owner'));
  const db = useStore(kind, {
    ...options,
    entities: depot,
    ambit: { tenancy, filters: { notOwners }, cache: [{ type: Tag }] },
  });
  const run = <T>(work: (uow: Unit) => T | Promise<T>, tenant = 'acme') =>
    db.ambit.request(() => db.ambit.run(work), { tenant });
  const of = (type: any) => db.ambit.repository<any>(type);
  const add = (...all: object[]) => run(() => all.forEach((one) => of(one.constructor).add(one)));
  const update = (type: any, changes: any) => run((uow) => uow.updateWhere(type, allOf(), changes));
  const all = (type: any) =>
    run((uow) =>
      uow.withoutFilters(['tenant', 'notOwners', 'softDelete'], () => of(type).matching(allOf())),
    );

  it('computes exactly, and rounds as each column does', async () => {
    const numbers = { big: '9007199254740993', price: '19.99', rate: 0.1, weight: 0.1, ratio: 0.1 };
    await add(
      make(Item, { id: 1, count: 3, label: 'a', alias: 'b', ...numbers }),
      make(Item, { id: 2 }),
    );
    await update(Item, (item: any) => ({
      count: item.count.orElse(0).plus(1),
      big: item.big.plus(item.count).minus(1n),
      price: item.price.times(item.count).times('-1.105'),
      rate: item.rate.plus(0.2),
      weight: item.weight.times(3),
      ratio: item.ratio.plus(0.2),
      label: item.alias.orElse('none'),
      alias: item.label,
    }));
    // A pool's own parsers may give these as numbers.
    const asText = (item: any) => ({
      ...item,
      big: item.big && `${item.big}`,
      price: item.price && `${item.price}`,
    });
    expect((await all(Item)).map(asText)).toMatchObject([
      { count: 4, big: '9007199254740995', price: '-66.27', rate: 0.3, weight: 0.3, label: 'b' },
      { count: 1, big: null, price: null, label: 'none', alias: null },
    ]);
    expect((await all(Item))[0]).toMatchObject({ ratio: 0.1 + 0.2, alias: 'a' });
  });

  it('writes values through their transformers, and stamps the update date', async () => {
    const old = new Date(2000, 0);
    const values = { cents: 1.5, words: ['a', 'b'], sizes: [1, 2], isNew: true };
    await add(
      ...[1, 2].map((id) => make(Item, { id, origin: 'x', createdAt: old, updatedAt: old })),
    );
    await run(async (uow) => {
      await uow.updateWhere(Item, is(1), values);
      const dates = { createdAt: new Date(), updatedAt: old };
      await uow.upsert([2, 3].map((id) => make(Item, { id, origin: 'y', ...values, ...dates })));
    });
    const items = await all(Item);
    expect(items).toMatchObject([
      { ...values, origin: 'x', createdAt: old },
      { ...values, origin: 'x', createdAt: old },
      { ...values, origin: 'y' },
    ]);
    expect(items.map(({ updatedAt }) => updatedAt > old)).toEqual([true, true, false]);
  });

  it('changes the named members of an embedded value, or replaces it whole', async () => {
    await add(make(Item, { id: 1, size: make(Size, { width: 1, height: 2 }) }));
    const sizeAfter = async (changes: any) => (
      await update(Item, changes),
      (await all(Item))[0].size
    );
    expect([
      await sizeAfter((item: any) => ({ size: { width: item.size.height.plus(5) } })),
      await sizeAfter({ size: make(Size, { height: 9 }) }),
      await sizeAfter({ size: null }),
    ]).toMatchObject([
      { width: 7, height: 2 },
      { width: null, height: 9 },
      { width: null, height: null },
    ]);
  });

  it.each<[any, any, RegExp]>([
    [Item, (item: any) => ({ cents: item.cents.plus(1) }), /its transformer gives another number/],
    [Item, (item: any) => ({ count: item.cents }), /its transformer gives another number/],
    [Item, (item: any) => ({ count: item.price }), /of type int4, from price/],
    [Item, (item: any) => ({ label: item.words }), /different forms/],
    [Item, (item: any) => ({ weight: item.weight.orElse(2).times(1e300) }), /Item/],
    [Item, { origin: 'y' }, /read only/],
    [Item, { size: { depth: 1 } }, /no mapped field "size.depth"/],
    [Item, { size: { width: 1 }, 'size.width': 2 }, /given twice/],
    [Vehicle, { kind: 'Van' }, /says its class|no mapped field "kind"/],
    [Bike, { load: 1 }, /no mapped field "load"/],
    [Member, { tenant: 'other' }, /which is its tenant/],
  ])('refuses what it could not write as an edit would (%#)', async (type, changes, message) => {
    await add(make(Item, { id: 1 }));
    await expect(update(type, changes)).rejects.toThrow(message);
  });

  it('keeps to a subclass, and never changes the class of a row', async () => {
    const [van, bike] = [
      make(Van, { id: 1, plate: 'v', load: 1 }),
      make(Bike, { id: 2, plate: 'b' }),
    ];
    await run((uow) => uow.upsert<Vehicle>([van, bike]));
    expect([await update(Van, { plate: 'V' }), await update(Bike, { gears: 3 })]).toEqual([1, 1]);
    await expect(run((uow) => uow.upsert(make(Bike, { id: 1, plate: 'x' })))).rejects.toThrow(
      'of another class',
    );
    expect(await all(Vehicle)).toStrictEqual([
      make(Van, { id: 1, plate: 'V', load: 1, version: 2 }),
      make(Bike, { id: 2, plate: 'b', gears: 3, version: 2 }),
    ]);
    expect(await run((uow) => uow.removeWhere(Bike, allOf()))).toBe(1);
    expect(await all(Vehicle)).toMatchObject([{ id: 1 }]);
  });

  it('deletes children and links at any depth, and unlinks a child that is kept', async () => {
    await add(make(Tag, { id: 1, name: 'red' }), crate(1), crate(2));
    await run(async (uow) => {
      const [, kept] = await of(Crate).getMany([1, 2]);
      const hasPart = (each: any) => each.boxes.some((box: any) => box.parts.some(is(1)));
      expect(await uow.removeWhere(Crate, hasPart)).toBe(1);
      expect(await of(Crate).find(1)).toBeUndefined();
      kept.label = 'kept';
    });
    // A child that has no owner is adopted, and any other row that was left would be a duplicate.
    await add(crate(1));
    expect(await all(Crate)).toMatchObject([
      { boxes: [{ parts: [{ id: 1 }] }], notes: [{ id: 1 }], tags: [{ id: 1 }] },
      { label: 'kept', boxes: [{ parts: [{ id: 2 }] }], notes: [{ id: 2 }], tags: [{ id: 1 }] },
    ]);
  });

  if (kind !== 'pglite') {
    it('removes the child that the writer it waited for has added', async () => {
      await add(make(Crate, { id: 1, label: 'x' }));
      await using writer = db.ambit.open();
      await writer.run(async (uow) => {
        const held = await of(Crate).get(1);
        held.boxes.push(make(Box, { id: 7 }));
        held.notes.push(make(Note, { id: 7 }));
        await uow.flush();
      });
      const waiting = run((uow) => uow.removeWhere(Crate, allOf()));
      await waitForLock(db);
      await writer.commit();
      expect([await waiting, await all(Crate)]).toEqual([1, []]);
    });
  }

  it('soft-deletes the live children with their root, at one date', async () => {
    await add(route(1), route(2));
    await run(async () => (await of(Route).get(1)).stops[0].parcels.pop());
    await run((uow) => uow.removeWhere(Route, is(1)));
    const [gone, live] = await all(Route);
    expect(gone.deletedAt).toEqual(expect.any(Date));
    expect(gone.stops).toMatchObject([{ parcels: [{ id: 10, deletedAt: gone.deletedAt }] }]);
    expect(live.stops).toMatchObject([{ parcels: [{ deletedAt: null }, { deletedAt: null }] }]);
  });

  it('upserts by an index that leaves out soft-deleted rows', async () => {
    const upsert = (id: number) =>
      run((uow) => uow.upsert(make(Route, { id, code: 'north' }), { on: ['code'] }));
    await upsert(1);
    await upsert(2);
    await run((uow) => uow.removeWhere(Route, allOf()));
    await upsert(3);
    expect(await all(Route)).toMatchObject([
      { id: 1, version: 3 },
      { id: 3, version: 1 },
    ]);
  });

  it('clears the lookup cache', async () => {
    const names = () =>
      db.ambit.read(async () => (await db.ambit.lookup(Tag).all()).map(({ name }) => name));
    await add(make(Tag, { id: 1, name: 'red' }));
    const seen = [await names()];
    for (const write of [
      (uow: Unit) => uow.updateWhere(Tag, allOf(), { name: 'blue' }),
      (uow: Unit) => uow.upsert(make(Tag, { id: 1, name: 'green' })),
      (uow: Unit) => uow.removeWhere(Tag, allOf()),
    ]) {
      await run(write);
      seen.push(await names());
    }
    expect(seen).toEqual([['red'], ['blue'], ['green'], []]);
  });

  describe('with tenants and a filter', () => {
    const member = (id: number, email: string, role = 'clerk', tenant?: string) =>
      make(Member, { id, email, role, tenant });
    const roles = async () => (await all(Member)).map((m) => `${m.id} ${m.tenant} ${m.role}`);
    const START = ['1 acme clerk', '2 acme owner', '3 other clerk'];
    beforeEach(async () => {
      await run((uow) => uow.upsert([member(1, 'ann'), member(2, 'bob', 'owner')]));
      await run((uow) => uow.upsert(member(3, 'ann')), 'other');
    });

    it('updates and removes only what they show', async () => {
      expect(await update(Member, { role: 'guest' })).toBe(1);
      expect(await roles()).toEqual(['1 acme guest', ...START.slice(1)]);
      expect(await run((uow) => uow.removeWhere(Member, allOf()))).toBe(1);
      expect(await roles()).toEqual(START.slice(1));
    });

    it('hides a tracked object that it moves out of a filter', () =>
      run(async (uow) => {
        const ann = await of(Member).get(1);
        await uow.updateWhere(Member, allOf(), { role: 'owner' });
        expect([ann.role, await of(Member).find(1)]).toEqual(['owner', undefined]);
      }));

    it("upserts by a constraint that has the tenant, in the tenant's own rows", async () => {
      await run((uow) => uow.upsert(member(9, 'ann', 'guest'), { on: ['email'] }), 'other');
      expect(await roles()).toEqual([...START.slice(0, 2), '3 other guest']);
    });

    it.each<[string, string[], Member]>([
      ['WRONG_TENANT', [], member(3, 'x')],
      ['WRONG_TENANT', [], member(4, 'x', 'clerk', 'other')],
      ['WRONG_TENANT', ['tenant'], member(3, 'x', 'clerk', 'acme')],
      ['FILTERED', [], member(2, 'x')],
    ])('never takes over a row: %s, with %j off', async (code, off, given) => {
      const upsert = (uow: Unit) => uow.upsert([member(5, 'new'), given]);
      await expect(run((uow) => uow.withoutFilters(off, () => upsert(uow)))).rejects.toMatchObject({
        code,
      });
      expect(await roles()).toEqual(START);
    });

    it('crosses tenants with that filter off', async () => {
      const given = [member(1, 'ann', 'guest', 'acme'), member(3, 'ann', 'guest', 'other')];
      await db.ambit.run((uow) => uow.withoutFilters(['tenant'], () => uow.upsert(given)));
      expect(await roles()).toEqual(['1 acme guest', '2 acme owner', '3 other guest']);
    });

    it.each<(uow: Unit) => Promise<number>>([
      (uow) => uow.updateWhere(Member, allOf(), { role: 'x' }),
      (uow) => uow.removeWhere(Member, allOf()),
      (uow) => uow.upsert(member(3, 'x', 'x', 'other')),
    ])('needs a tenant (%#)', async (write) => {
      await expect(db.ambit.run(write)).rejects.toMatchObject({ code: 'NO_TENANT' });
    });
  });
}

function underConventions(kind: StoreKind, options: TestStoreOptions): void {
  const id = { type: 'int', primary: true } as const;
  const author = new EntitySchema<any>({
    name: 'Author',
    columns: { id, name: { type: 'text' } },
    relations: {
      posts: { type: 'one-to-many', target: 'Post', inverseSide: 'author', cascade: true },
    },
  });
  class Post {
    [field: string]: any;
  }
  const post = new EntitySchema<any>({
    name: 'Post',
    target: Post,
    columns: { id, title: { type: 'text', nullable: true } },
    relations: {
      author: { type: 'many-to-one', target: 'Author', inverseSide: 'posts', onDelete: 'CASCADE' },
    },
  });
  const cover = new EntitySchema<any>({
    name: 'Cover',
    columns: { id },
    relations: { post: { type: 'many-to-one', target: 'Post', eager: true, cascade: true } },
  });
  const db = useStore(kind, {
    ...options,
    entities: [author, post, cover],
    conventions: 'typeorm',
  });

  it('leaves alone a relation that is absent, and lets a foreign key cascade', () =>
    db.ambit.run(async (uow) => {
      const posts = db.ambit.repository(Post);
      db.ambit.repository<any>(author).add({ id: 1, name: 'ann' });
      await uow.upsert(make(Post, { id: 1, author: { id: 1 } }));
      await uow.upsert(make(Post, { id: 1, title: 'new' }));
      await uow.updateWhere<any>(author, allOf(), { name: 'anne' });
      expect(await posts.get(1, { include: ['author'] })).toMatchObject({
        title: 'new',
        author: { name: 'anne' },
      });
      await uow.removeWhere(author, allOf());
      expect(await posts.find(1)).toBeUndefined();
    }));

  it('refuses a removal that `remove` would cascade to other aggregates', async () => {
    await expect(db.ambit.run((uow) => uow.removeWhere(cover, allOf()))).rejects.toThrow(
      'cascade of Cover.post',
    );
  });
}
