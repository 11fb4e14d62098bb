import { id, schemas, text } from './schemas.js';
import type { Mapped } from './use-mapping.js';

const { entities, mapped, family } = schemas();
export { entities };

const down = { cascade: ['insert', 'update'] };
const deletedAt = { type: 'timestamptz', deleteDate: true, nullable: true };

const [Crew, Sailor] = family('Crew', {
  down,
  item: { name: text, owner_id: { type: 'integer', nullable: true } },
  below: { knots: { type: 'one-to-many', target: 'Knot', inverseSide: 'sailor', cascade: true } },
});
const Knot = mapped('Knot', {
  columns: { id, name: text },
  relations: { sailor: { type: 'many-to-one', target: 'CrewItem', inverseSide: 'knots' } },
});
const [Club, Fan] = family('Club', { down, root: { deletedAt }, item: { deletedAt } });
const [Blog, Entry] = family('Blog', {
  up: { nullable: false },
  item: { title: text, body: text, deletedAt },
});
const Lamp = mapped('Lamp', { columns: { id, name: text } });
const Desk = mapped('Desk', {
  columns: { id },
  relations: {
    lamp: { type: 'one-to-one', target: 'Lamp', joinColumn: true, cascade: ['insert'] },
  },
});

const FATES = [
  ['nothing more', {}, 'kept', 'kept'],
  ['`onDelete: SET NULL`', { up: { onDelete: 'SET NULL' } }, 'kept', 'kept'],
  ['`onDelete: CASCADE`', { up: { onDelete: 'CASCADE' } }, 'kept', 'deleted'],
  ['a key that cannot be null', { up: { nullable: false } }, 'deleted', 'deleted'],
  ['`orphanedRowAction: delete`', { up: { orphanedRowAction: 'delete' } }, 'deleted', 'deleted'],
  ['`remove` in the list', { down: { cascade: ['insert', 'remove'] } }, 'deleted', 'deleted'],
  [
    'every cascade and `orphanedRowAction: nullify`',
    { down: { cascade: true }, up: { orphanedRowAction: 'nullify' } },
    'kept',
    'deleted',
  ],
].map(([title, options, unlinked, removed]: any[], n) => {
  const [Root, Item] = family(`Fate${n}`, { down, ...options });
  return { title, Root, Item, unlinked, removed };
});

const Spice = mapped('Spice', { columns: { id } });
const Recipe = mapped('Recipe', {
  columns: { id },
  relations: {
    doses: { type: 'one-to-many', target: 'Dose', inverseSide: 'recipe', cascade: true },
  },
});
const Dose = mapped('Dose', {
  columns: { recipeId: id, spiceId: id, grams: { type: 'integer' } },
  relations: {
    recipe: { type: 'many-to-one', target: 'Recipe', inverseSide: 'doses' },
    spice: { type: 'many-to-one', target: 'Spice' },
  },
});

const [Site, Room] = family('Site', {
  root: { code: { type: 'text', unique: true } },
  item: { name: text },
  up: {
    nullable: false,
    onUpdate: 'CASCADE',
    onDelete: 'CASCADE',
    joinColumn: { name: 'site_code', referencedColumnName: 'code' },
  },
});

export function tests({ db, repository, add, load, edit, remove, rows }: Mapped): void {
  it.each(FATES)(
    'with $title, has a child $unlinked when unlinked and $removed with its owner',
    async ({ Root, Item, unlinked, removed }) => {
      await add(new Root({ id: 1, items: [new Item({ id: 1 }), new Item({ id: 2 })] }));
      await edit(Root, 1, ({ items }) => items.shift());
      await remove(Root, 1);
      const kept = [unlinked, removed].flatMap((fate, n) => (fate === 'kept' ? [n + 1] : []));
      expect(await rows(Item)).toEqual(kept.map((id) => ({ id, owner_id: null })));
    },
  );

  const crew = () => {
    const knots = [1, 2].map((id) => new Knot({ id, name: 'reef' }));
    const items = [new Sailor({ id: 1, name: 'Ann', knots })];
    return add(new Crew({ id: 1, items }), new Crew({ id: 2 }));
  };

  it('writes the last edits of a child that is kept, and of what it owns', async () => {
    await crew();
    let sailor;
    await edit(Crew, 1, (loaded) => {
      [sailor] = loaded.items;
      sailor.name = 'Anna';
      sailor.knots[0].name = 'bowline';
      sailor.knots[1] = new Knot({ id: 3 });
      repository(Crew).remove(loaded);
    });
    expect(sailor.owner_id).toBeNull();
    expect(await rows(Sailor)).toEqual([{ id: 1, name: 'Anna', owner_id: null }]);
    expect(await rows(Knot)).toEqual([
      { id: 1, name: 'bowline', sailorId: 1 },
      { id: 3, name: null, sailorId: 1 },
    ]);
  });

  it('refuses to null a key that was set to another owner', async () => {
    await crew();
    const moving = edit(Crew, 1, ({ items }) => (items.pop().owner_id = 2));
    await expect(moving).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
  });

  it('leaves the children of a soft-deleted owner as they are, unless the list removes them', async () => {
    await add(new Club({ id: 1, items: [new Fan({ id: 1 })] }));
    await remove(Club, 1);
    expect(await rows(Fan)).toEqual([{ id: 1, owner_id: 1, deletedAt: null }]);
  });

  it('keeps a one-to-one child whose owner holds the key', async () => {
    await add(...[1, 2].map((id) => new Desk({ id, lamp: new Lamp({ id }) })));
    await edit(Desk, 1, (desk) => (desk.lamp = null));
    await remove(Desk, 2);
    expect(await rows(Lamp)).toMatchObject([{ id: 1 }, { id: 2 }]);
    expect((await load(Desk, 1)).lamp).toBeNull();
  });

  it('moves a child that is kept, with what it owns, across a flush', async () => {
    await crew();
    await edit(Crew, 1, async ({ items }) => {
      const sailor = items.pop();
      await db.ambit.current().flush();
      (await repository(Crew).get(2)).items.push(sailor);
    });
    expect((await load(Crew, 2)).items).toMatchObject([
      { name: 'Ann', knots: [{ id: 1 }, { id: 2 }] },
    ]);
  });

  it('gives a new child the row with its key that has no owner, and none that has one', async () => {
    await crew();
    await add(new Desk({ id: 1, lamp: new Lamp({ id: 1, name: 'tall' }) }), new Desk({ id: 2 }));
    const hire = () =>
      edit(Crew, 2, ({ items }) => items.push(new Sailor({ id: 2 }), new Sailor({ id: 1 })));
    const light = () => edit(Desk, 2, (desk) => (desk.lamp = new Lamp({ id: 1 })));
    for (const taking of [hire, light])
      await expect(taking()).rejects.toMatchObject({ code: 'CONSTRAINT' });
    await remove(Crew, 1);
    await remove(Desk, 1);
    expect((await hire()).items).toMatchObject([{ name: null }, { name: 'Ann' }]);
    expect((await light()).lamp.name).toBe('tall');
    expect((await load(Crew, 2)).items).toMatchObject([{ id: 1, name: 'Ann' }, { id: 2 }]);
  });

  it('brings back a soft-deleted child that is added again, but not to another owner', async () => {
    const entry = (id, values = {}) => new Entry({ id, title: 'old', body: 'text', ...values });
    await add(new Blog({ id: 1, items: [entry(1), entry(2)] }), new Blog({ id: 2 }));
    await edit(Blog, 1, async ({ items }) => {
      const [first] = items.splice(0);
      await db.ambit.current().flush();
      items.push(first);
    });
    const stealing = edit(Blog, 2, ({ items }) => items.push(entry(2)));
    await expect(stealing).rejects.toMatchObject({ code: 'CONSTRAINT' });
    await edit(Blog, 1, async ({ items }) => {
      const fresh = () =>
        items.push(
          entry(2, { title: 'new', body: undefined }),
          ...[3, 4, 5, 6].map((id) => entry(id)),
        );
      const undone = async (uow) => (fresh(), await uow.flush(), Promise.reject(new Error('undo')));
      await expect(db.ambit.run(undone, { propagation: 'nested' })).rejects.toThrow('undo');
      fresh();
    });
    expect((await load(Blog, 1)).items.slice(0, 3)).toMatchObject([
      { id: 1, title: 'old', deletedAt: null },
      { id: 2, title: 'new', body: 'text', deletedAt: null },
      { id: 3 },
    ]);
    const doubling = edit(Blog, 1, ({ items }) => items.push(entry(2)));
    await expect(doubling).rejects.toMatchObject({ code: 'CONSTRAINT' });
  });

  it('takes a rebuilt list of join entities for the rows that it had', async () => {
    const spices = [1, 2, 3].map((id) => new Spice({ id }));
    const doses = spices.slice(0, 2).map((spice) => new Dose({ spice, grams: 1 }));
    await add(...spices, new Recipe({ id: 1, doses }));
    await db.ambit.run(async (uow) => {
      const recipe = await repository(Recipe).get(1);
      const chosen = await repository(Spice).getMany([2, 3]);
      recipe.doses = chosen.map((spice) => new Dose({ spice, grams: 5 }));
      const kinds = uow
        .changes()
        .filter(({ type }) => type === 'Dose')
        .map(({ kind }) => kind);
      expect(kinds.sort()).toEqual(['delete', 'insert', 'update']);
      await uow.flush();
      recipe.doses = recipe.doses.map(({ spice }) => new Dose({ recipe, spice, grams: 6 }));
    });
    expect(await rows(Dose)).toEqual([2, 3].map((spiceId) => ({ recipeId: 1, spiceId, grams: 6 })));
  });

  it('renames a column that children point at with ON UPDATE CASCADE', async () => {
    const site = (id, code) =>
      new Site({ id, code, items: [new Room({ id }), new Room({ id: id + 10 })] });
    await add(site(1, 'a'), site(2, 'b'));
    await db.ambit.run(async () => {
      const [first, second] = await repository(Site).getMany([1, 2]);
      [first.code, second.code] = ['b', 'c'];
      first.items[0].name = 'hall';
      second.items.pop();
    });
    expect(await rows(Room)).toEqual([
      { id: 1, name: 'hall', site_code: 'b' },
      { id: 2, name: null, site_code: 'c' },
      { id: 11, name: null, site_code: 'b' },
    ]);
  });
}
