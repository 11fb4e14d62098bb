import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';
import { failureOf } from '../races.js';
import { club, Dog, Member, Money, Pet, Tag, Visit } from './club.js';
import { changesOf, overTheWire } from './merging.js';

const VALUES = {
  joined: '2026-03-04T10:00:00.123Z',
  seen: ['2026-03-04T10:00:00.000Z', null],
  born: '1990-02-28',
  active: true,
  credit: '1.50',
  level: 'high',
  photo: { type: 'Buffer', data: [0, 255] },
  stay: { days: 2 },
  words: ['a', 'b'],
  extras: { b: [1], a: null },
  fee: { cents: 250 },
  due: '2027-01-01T00:00:00.000Z',
  address: { city: 'Oslo', zip: null },
};

/** `merge`, `getOrAdd` and `fromSql`, with tenants, filters and richer mappings. */
export function clubRules(kind: StoreKind, options: TestStoreOptions, conventions?: 'typeorm') {
  const shared = conventions ? [Visit] : [];
  const ambit = { tenancy: { property: 'tenantId', shared }, cache: [{ type: Tag }] };
  const db = useStore(kind, { ...options, entities: club, conventions, ambit });
  const as = (tenant, work): Promise<any> => db.ambit.request(() => db.ambit.run(work), { tenant });
  const merge = (data, tenant = 'a') => as(tenant, (uow) => uow.merge(Member, data));
  const read = (include: any = ['visits']): Promise<any> =>
    as('a', () => db.ambit.read(() => db.ambit.repository(Member).get(1, { include })));
  const tag = (tenant, fields) =>
    as(tenant, (uow) =>
      uow.getOrAdd(Tag, fields, () => Object.assign(new Tag(), { name: 'x' }, fields)),
    );
  const top = (tenant, name) => tag(tenant, { name, parent: null });
  const removeTag = ({ id }) =>
    as('a', async () => db.ambit.repository(Tag).remove(await db.ambit.repository(Tag).get(id)));
  const codeOf = async (work) => (await failureOf(work)).code;

  it('merges values as JSON has them, and finds no change in them later', async () => {
    const added = await merge({ id: 1, ...VALUES });
    expect([added.points, added.tenantId, added.joined.getTime()]).toEqual([
      5,
      'a',
      Date.parse(VALUES.joined),
    ]);
    expect([added.fee, added.due.getFullYear() > 2000, Buffer.isBuffer(added.photo)]).toStrictEqual(
      [new Money(250), true, true],
    );
    const frozen = await read();
    // A pool's own parsers may read these two otherwise.
    const { credit, stay, ...exact } = VALUES;
    expect([overTheWire(frozen), Number(frozen.credit)]).toMatchObject([exact, 1.5]);
    await as('a', async (uow) => {
      const alike = { credit: 1.5, active: 'true', joined: '2026-03-04T11:00:00.123+01:00' };
      for (const data of [frozen, overTheWire(frozen), { id: '1', ...alike, edited: new Date() }])
        await uow.merge(Member, data);
      expect(uow.changes()).toEqual([]);
      const { address } = await uow.merge(Member, { id: 1 });
      const edits = { fee: { cents: 1 }, number: '9007199254740993', address: { zip: '01' } };
      const member = await uow.merge(Member, { id: 1, ...edits });
      expect(changesOf(uow)).toEqual([
        expect.stringMatching(/^update Member (fee|number|address.zip|,){5}$/),
      ]);
      expect([member.number, member.address, address.zip]).toEqual([
        9007199254740993n,
        { city: 'Oslo', zip: '01' },
        null,
      ]);
    });
    await as('a', async (uow) => {
      const copy = await uow.merge(Member, { ...frozen, id: 2, version: undefined });
      expect([Object.isFrozen(copy.extras), copy.joined === frozen.joined]).toEqual([false, false]);
      const bad = {
        level: 'mid',
        active: 'yes',
        credit: 'x',
        born: '1990-02-30',
        photo: 'AA==',
        seen: 'x',
        fee: 'x',
        number: '1.5',
        address: 5,
        joined: 0,
      };
      for (const [name, value] of Object.entries(bad))
        await expect(uow.merge(Member, { id: 1, [name]: value })).rejects.toThrow(
          `Member.${name} `,
        );
    });
  });

  it("matches children whose key has their owner's in it", async () => {
    const visit = (day, minutes) => ({ memberId: 1, day: `2026-01-0${day}`, minutes });
    await merge({ id: 1, visits: [visit(1, 10), visit(2, 20)] });
    await as('a', async (uow) => {
      await uow.merge(Member, { id: 1, visits: [visit(2, 25), visit(3, 30)] });
      expect(changesOf(uow).filter((line) => line.includes('Visit'))).toEqual([
        'delete Visit',
        'insert Visit',
        'update Visit minutes',
      ]);
    });
    expect((await read()).visits).toMatchObject([visit(2, 25), visit(3, 30)]);
  });

  it("refuses to merge another tenant's row, into another tenant, or a hidden row", async () => {
    await merge({ id: 1 });
    expect(await codeOf(merge({ id: 1, points: 0 }, 'b'))).toBe('WRONG_TENANT');
    expect(await codeOf(merge({ id: 2, tenantId: 'b' }))).toBe('WRONG_TENANT');
    await as('a', async (uow) => {
      expect(await codeOf(uow.merge(Member, { id: 1, points: 0, tenantId: 'b' }))).toBe(
        'WRONG_TENANT',
      );
      expect(uow.changes()).toEqual([]);
    });
    const old = await top('a', 'old');
    await removeTag(old);
    expect(await codeOf(as('a', (uow) => uow.merge(Tag, { id: old.id, name: 'y' })))).toBe(
      'FILTERED',
    );
  });

  it('points at nothing that the filters hide, and keeps the links that they do', async () => {
    const [own, old, next, theirs] = [
      await top('a', 'x'),
      await top('a', 'y'),
      await top('a', 'z'),
      await top('b', 'x'),
    ];
    await merge({ id: 1, tagId: own.id, tags: [own.id, old.id] });
    await removeTag(old);
    for (const data of [
      { tag: theirs.id },
      { tagId: theirs.id },
      { tags: [theirs.id] },
      { tag: old.id },
    ])
      expect(await codeOf(merge({ id: 1, ...data }))).toBe('NOT_FOUND');
    await merge({ id: 1, tag: { id: next.id }, tags: [next.id] });
    const all = await as('a', (uow) =>
      uow.withoutFilters(['softDelete'], () =>
        db.ambit.repository(Member).get(1, { include: ['tags'] }),
      ),
    );
    expect([all.tagId, all.tags.map(({ name }) => name).sort()]).toEqual([next.id, ['y', 'z']]);
  });

  it('merges by a key that has the tenant, into the class that is stored or named', async () => {
    const pet = (data) => as('a', (uow) => uow.merge(Pet, data));
    await expect(pet({ id: 1, breed: 'pug' })).rejects.toThrow('Pet.breed is of Dog');
    expect(await pet({ id: 1, kind: 'Dog', breed: 'pug' })).toBeInstanceOf(Dog);
    expect(await pet({ id: 1, breed: 'boxer' })).toMatchObject({ breed: 'boxer', tenantId: 'a' });
    await expect(pet({ id: 1, kind: 'Pet' })).rejects.toThrow('is stored as a Dog');
  });

  if (conventions) return;

  it('gets or adds for each tenant, by a reference and by a null, and clears the cache', async () => {
    const cached = () => as('a', async () => (await db.ambit.lookup(Tag).all()).length);
    expect(await cached()).toBe(0);
    const tops = await Promise.all(Array.from({ length: 10 }, (_, n) => top('ab'[n % 2], 'x')));
    expect(new Set(tops.map(({ id }) => id)).size).toBe(2);
    const child = await tag('a', { name: 'x', parent: tops[0] });
    expect((await tag('a', { name: 'x', parent: { id: tops[0].id } })).id).toBe(child.id);
    expect(await cached()).toBe(2);
  });

  it("is loud where a soft-deleted or another tenant's row has the values", async () => {
    const holder = await tag('a', { code: 'X' });
    expect(await codeOf(tag('b', { code: 'X' }))).toBe('CONSTRAINT');
    await removeTag(holder);
    await expect(tag('a', { code: 'X' })).rejects.toThrow('soft-deleted');
  });

  if (kind === 'memory') return;

  it('keeps SQL to the tenant, and clears the cache of what it changed', async () => {
    await Promise.all([top('a', 'x'), top('b', 'x')]);
    const names = () =>
      as('a', async () => (await db.ambit.lookup(Tag).all()).map(({ name }) => name));
    expect(await names()).toEqual(['x']);
    const found = await as('a', (uow) =>
      uow.fromSql(Tag, "update tag set name = 'y' returning id"),
    );
    expect([found, await names()]).toMatchObject([[{ tenantId: 'a', name: 'y' }], ['y']]);
  });

  it('gets or adds under a partial or an expression index that was made later', async () => {
    await db.sql(
      `create unique index late on tag ("tenantId", lower(name)) where "deletedAt" is null`,
    );
    const first = await tag('a', { name: 'x' });
    await expect(tag('a', { name: 'X' })).rejects.toMatchObject({ constraint: 'late' });
    await removeTag(first);
    expect((await tag('a', { name: 'x' })).id).not.toBe(first.id);
    await db.sql('drop index late');
  });
}
