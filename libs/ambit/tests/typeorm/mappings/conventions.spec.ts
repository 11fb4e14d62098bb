import { failureOf, openStore, sqlKind } from '@ambit/testing/stores';
import { createTestDatabase, hasServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { postgres } from 'ambit-uow/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { Author, Comment, Draft, entities, Photo, Post, Profile, Tag, View } from './blog.js';
import * as sameAsTypeorm from './same-as-typeorm.js';
import { id, schemas, text } from './schemas.js';
import { useMapping } from './use-mapping.js';

class Counter {
  #calls = 0;
  id!: number;
  text?: string;
  unit = 'clicks';
  tags: object[] = [];
  count() {
    return ++this.#calls;
  }
}
const counters = new EntitySchema<any>({
  name: 'Counter',
  target: Counter,
  columns: { id: { ...id, generated: true }, text: { ...text, default: 'none' } },
  relations: { tags: { type: 'many-to-many', target: 'Tag', joinTable: true } },
});

describe.each([sqlKind, 'memory'] as const)("TypeORM's conventions on %s", (kind) => {
  const { db, repository, add, load, edit, remove, rows } = useMapping(kind, {
    entities: [...entities, counters],
    conventions: 'typeorm',
  });
  const ids = async (type) => (await rows(type)).map((row) => row.id);

  it('runs constructors, and leaves absent what it did not load', async () => {
    const counter = Object.assign(new Counter(), { tags: [new Tag({ id: 1 })] });
    await add(counter, counter.tags[0], new Post({ id: 1, author: new Author({ id: 1 }) }));
    const loaded = await load(Counter, counter.id);
    expect([loaded.unit, loaded.count(), loaded.tags]).toEqual(['clicks', 1, undefined]);
    expect({ ...(await load(Post, 1)) }).toEqual({ id: 1, text: null });
  });

  it('leaves a column and a relation alone that become undefined', async () => {
    await add(new Post({ id: 1, text: 'kept' }));
    await edit(Post, 1, async (post) => {
      post.author = new Author({ id: 1 });
      await repository(Post).count();
      await db.ambit.run((uow) => uow.flush());
      Object.assign(post, { text: undefined, author: undefined });
    });
    expect(await rows(Post)).toMatchObject([{ text: 'kept', authorId: 1 }]);
    expect(db.warnings).toEqual([]);
  });

  it('keeps links that were not loaded, and replaces them when it is given others', async () => {
    const tagged = (id) =>
      db.ambit.read(() => repository(Post).count((p: any) => p.tags.some((t) => t.id.eq(id))));
    await add(new Post({ id: 1, tags: [new Tag({ id: 1 }), new Tag({ id: 2 })] }));
    await edit(Post, 1, (post) => (post.text = 'edited'));
    expect([await tagged(1), await tagged(2)]).toEqual([1, 1]);
    await edit(Post, 1, (post) => (post.tags = [{ id: 2 }]));
    expect([await tagged(1), await tagged(2)]).toEqual([0, 1]);
    await edit(Post, 1, (post) => (post.tags = []));
    expect(await tagged(2)).toBe(0);
  });

  it('updates the stored target of a plain object, and inserts one that is not stored', async () => {
    await add(new Author({ id: 1, text: 'old' }));
    const post = new Post({ id: 1, author: { id: 1, text: 'new' }, comments: [{ id: 1 }] });
    await db.ambit.run(async () => {
      repository(Post).add(post);
      expect(await repository(Comment).count()).toBe(1);
      expect(await repository(Author).get(1)).toBe(post.author);
      expect(await repository(Comment).get(1)).toBeInstanceOf(Comment);
    });
    expect(await rows(Author)).toMatchObject([{ id: 1, text: 'new' }]);
    expect(await rows(Comment)).toMatchObject([{ id: 1, postId: 1 }]);
  });

  it('writes the edits of a target that an earlier unit loaded, with its version check', async () => {
    await add(new Author({ id: 1 }));
    const [first, second] = [await load(Author, 1), await load(Author, 1)];
    await add(new Post({ id: 1, author: Object.assign(first, { text: 'first' }) }));
    const stale = add(new Post({ id: 2, author: Object.assign(second, { text: 'second' }) }));
    expect(await failureOf(stale)).toMatchObject({ code: 'CONFLICT' });
    expect(await rows(Author)).toMatchObject([{ text: 'first' }]);
  });

  it('removes only what a cascading relation holds, loading it if need be', async () => {
    await add(new Author({ id: 1, profile: { id: 1 } }), new Author({ id: 2, profile: { id: 2 } }));
    await remove(Author, 1);
    await edit(Author, 2, (author) =>
      repository(Author).remove(Object.assign(author, { profile: { id: 2 } })),
    );
    expect([await ids(Author), await ids(Profile)]).toEqual([[], [1]]);
  });

  it('deletes through `remove` and marks through `soft-remove`', async () => {
    const post = new Post({ id: 1, photos: [new Photo({ id: 1 })] });
    const draft = new Draft({ id: 1, copies: [new Draft({ id: 2 })] });
    await db.ambit.run(async (uow) => {
      repository(Post).add(post);
      repository(Draft).add(draft);
      await uow.flush();
      repository(Post).remove(post);
      repository(Draft).remove(draft);
      expect(await repository(Photo).find(1)).toBeUndefined();
    });
    expect(await rows(Photo)).toEqual([]);
    expect((await rows(Draft)).map(({ deletedAt }) => deletedAt !== null)).toEqual([true, true]);
  });

  it('brings back what a removal took along, when the root is added again', async () => {
    await add(new Author({ id: 1, profile: { id: 1 } }));
    await edit(Author, 1, async (author) => {
      author.profile = await repository(Profile).get(1);
      repository(Author).remove(author);
      repository(Author).add(author);
    });
    expect([await ids(Author), await ids(Profile)]).toEqual([[1], [1]]);
  });

  const including = (type, id, ...include) => repository<any>(type).get(id, { include } as any);

  it('gives each orphan what its `orphanedRowAction` says', async () => {
    const children = { comments: [{ id: 1 }], photos: [{ id: 1 }], views: [{ id: 1 }] };
    await add(
      new Author({ id: 1, posts: [new Post({ id: 1, ...children })], drafts: [{ id: 1 }] }),
    );
    await db.ambit.run(async () => {
      const post = await including(Post, 1, 'comments', 'photos', 'views');
      for (const name of Object.keys(children)) post[name].pop();
      Object.assign(await repository(Author).get(1), { posts: [], drafts: [] });
    });
    expect([await rows(Comment), await rows(Photo)]).toEqual([[], []]);
    expect(await rows(View)).toMatchObject([{ postId: 1 }]);
    expect(await rows(Post)).toMatchObject([{ authorId: null }]);
    expect(await rows(Draft)).toMatchObject([{ authorId: 1, deletedAt: expect.anything() }]);
  });

  it('keeps an orphan that gets another parent before the flush, or whose savepoint rolls back', async () => {
    await add(
      new Post({ id: 1, comments: [{ id: 1 }, { id: 2 }, { id: 3 }] }),
      new Post({ id: 2 }),
    );
    await db.ambit.run(async (uow) => {
      const { comments } = await including(Post, 1, 'comments');
      const attempt = async () => {
        comments.pop();
        await uow.flush();
        throw new Error('Undo.');
      };
      await expect(db.ambit.run(attempt, { propagation: 'nested' })).rejects.toThrow('Undo.');
      const [first, second] = comments.splice(0, 2);
      const other = await including(Post, 2, 'comments');
      other.comments.push(first);
      second.post = other;
    });
    expect((await rows(Comment)).map(({ postId }) => postId)).toEqual([2, 2, 1]);
  });

  it('reads and lists changes while a side holds an object that is still to be looked up', async () => {
    await add(new Draft({ id: 1 }));
    await db.ambit.run(async (uow) => {
      const draft = await including(Draft, 1, 'copies');
      draft.copies.push(new Draft({ id: 2 }));
      expect(await repository(Draft).get(1)).toBe(draft);
      expect(uow.changes()).toEqual([]);
    });
    expect(await rows(Draft)).toMatchObject([{ id: 1 }, { id: 2, originalId: 1 }]);
  });

  it('deletes the links to a target along with it', async () => {
    await add(new Post({ id: 1, tags: [{ id: 1 }, { id: 2 }] }));
    await remove(Tag, 1);
    const post = await db.ambit.read(() => including(Post, 1, 'tags'));
    expect([await ids(Tag), post.tags.map(({ id }) => id)]).toEqual([[2], [2]]);
  });

  it('looks a plain target up again in a retry', async () => {
    await add(new Author({ id: 1 }));
    const post = new Post({ id: 1, author: { id: 1, text: 'mine' } });
    let attempts = 0;
    const work = async () => {
      repository(Post).add(post);
      await repository(Post).count();
      if (attempts++ > 0) return;
      const rival = async () => void ((await repository(Author).get(1)).text = 'theirs');
      await db.ambit.run(rival, { propagation: 'requires-new' });
    };
    await db.ambit.run(work, { retry: 2 });
    expect([attempts, await rows(Author)]).toMatchObject([2, [{ text: 'mine' }]]);
  });

  it.each(['retry', 'savepoint'])(
    'keeps the links that an attached entity loaded in a failed %s',
    async (way) => {
      await add(new Post({ id: 1, tags: [{ id: 1 }] }), new Tag({ id: 2 }));
      const post = await load(Post, 1);
      let attempts = 0;
      const work = async (uow) => {
        uow.attach(post);
        await uow.load(post, ['tags']);
        const tag = await repository(Tag).get(2);
        post.tags.push(tag);
        if (attempts++ > 0) return;
        if (way === 'savepoint') throw new Error('Undo.');
        tag.text = 'mine';
        const rival = async () => void ((await repository(Tag).get(2)).text = 'theirs');
        await db.ambit.run(rival, { propagation: 'requires-new' });
      };
      if (way === 'retry') await db.ambit.run(work, { retry: 2 });
      else
        await db.ambit.run(async (uow) => {
          await expect(db.ambit.run(work, { propagation: 'nested' })).rejects.toThrow('Undo.');
          await work(uow);
        });
      const { tags } = await db.ambit.read(() => including(Post, 1, 'tags'));
      expect([attempts, tags.map(({ id }) => id)]).toEqual([2, [1, 2]]);
    },
  );

  it('still has an orphan to remove when its holder is attached after a rollback', async () => {
    await add(new Post({ id: 1, comments: [{ id: 1 }, { id: 2 }] }));
    let post, orphan;
    const failing = db.ambit.run(async (uow) => {
      post = await including(Post, 1, 'comments');
      orphan = post.comments.pop();
      await uow.flush();
      throw new Error('Undo.');
    });
    await expect(failing).rejects.toThrow('Undo.');
    expect(await failureOf(db.ambit.run((uow) => uow.attach(post)))).toMatchObject({
      code: 'NOT_TRACKED',
    });
    await db.ambit.run((uow) => [post, orphan].forEach((each) => uow.attach(each)));
    expect(await ids(Comment)).toEqual([1]);
  });

  it('cascades the removal of an entity that was never stored, until it is added again', async () => {
    await add(new Profile({ id: 1 }), new Profile({ id: 2 }));
    await db.ambit.run(async () => {
      const gone = new Author({ id: 1, profile: { id: 1 } });
      const back = new Author({ id: 2, profile: await repository(Profile).get(2) });
      for (const author of [gone, back, new Author({ id: 3, profile: { id: 3 } })]) {
        repository(Author).add(author);
        repository(Author).remove(author);
      }
      repository(Author).add(back);
    });
    expect([await ids(Author), await ids(Profile)]).toEqual([[2], [2]]);
  });

  if (kind !== 'memory')
    it("loads the references and links that the unit's own SQL has left", async () => {
      await add(new Post({ id: 1, author: { id: 1 } }), new Author({ id: 2 }), new Tag({ id: 1 }));
      await db.ambit.run(async (uow) => {
        const post = await repository<any>(Post).get(1);
        await uow.sql('update post set "authorId" = 2; insert into post_tags_tag values (1, 1)');
        await uow.load(post, ['author', 'tags'] as any);
        expect([post.author.id, post.tags.map(({ id }) => id)]).toEqual([2, [1]]);
        expect(uow.changes()).toEqual([]);
      });
    });

  it('does not write a relation with `persistence: false`', async () => {
    await add(new Author({ id: 1 }), new Post({ id: 1, editor: { id: 1 } }));
    expect(await rows(Post)).toMatchObject([{ editorId: null }]);
  });

  it('refuses to lose what a relation with no key holds', async () => {
    const error = await failureOf(add(new Author({ id: 1, fans: [new Author({ id: 2 })] })));
    expect(error.message).toMatch(/On Author 1, fans holds something/);
  });
});

(hasServer ? describe : describe.skip)('random edits', sameAsTypeorm.tests);

describe("TypeORM's conventions with tenants and `aggregates`", () => {
  const { entities, family, mapped } = schemas();
  const tenant = { type: 'text' } as const;
  const Label = mapped('Label', {
    columns: { id },
    relations: { notes: { type: 'many-to-many', target: 'Note', inverseSide: 'labels' } },
  });
  const Topic = mapped('Topic', {
    columns: { id, text },
    relations: {
      notes: { type: 'many-to-many', target: 'Note', joinTable: true, cascade: ['insert'] },
    },
  });
  const Note = mapped('Note', {
    columns: { id, tenant },
    relations: {
      labels: { type: 'many-to-many', target: 'Label', inverseSide: 'notes', joinTable: true },
    },
  });
  const [Board, Card] = family('Board', { root: { tenant }, item: { tenant, text } });
  const [Bill, Charge] = family('Bill', { root: { tenant }, item: { text } });
  const { db, repository, add, edit, rows } = useMapping('memory', {
    entities,
    conventions: 'typeorm',
    aggregates: [{ root: Bill, owns: ['items'] }],
    ambit: { tenancy: { property: 'tenant', shared: [Label, Topic] }, strict: true },
  });
  const as = <T>(tenant: string, work: () => Promise<T>) => db.ambit.request(work, { tenant });

  it("stamps what cascades, and does not take over another tenant's row by its key", async () => {
    await as('north', () => add(new Board({ id: 1, items: [{ id: 1, text: 'ours' }] })));
    const theft = as('south', () => add(new Board({ id: 2, items: [{ id: 1, text: 'theirs' }] })));
    expect(await failureOf(theft)).toMatchObject({ code: 'CONSTRAINT' });
    expect(await rows(Card)).toEqual([{ id: 1, tenant: 'north', text: 'ours', owner_id: 1 }]);
  });

  it('deletes the links to a target from entities that a filter hides, and nothing else', async () => {
    await as('north', () => add(new Label({ id: 1 }), new Label({ id: 2 })));
    await as('south', () => add(new Note({ id: 1, labels: [{ id: 1 }, { id: 2 }] })));
    await as('north', () => edit(Label, 1, (label) => repository(Label).remove(label)));
    const read = () => repository<any>(Note).get(1, { include: ['labels'] } as any);
    expect((await as('south', () => db.ambit.read(read))).labels).toMatchObject([{ id: 2 }]);
  });

  it("refuses to replace unloaded links, of which some may be another tenant's", async () => {
    const topics = () => repository<any>(Topic);
    const withNotes = () => topics().get(1, { include: ['notes'] } as any);
    const notes = async (tenant) => (await as(tenant, () => db.ambit.read(withNotes))).notes;
    const replace = (load) =>
      as('south', () => db.ambit.run(async () => ((await load()).notes = [{ id: 22 }])));
    await as('north', () => add(new Topic({ id: 1, notes: [{ id: 21 }] })));
    expect(await failureOf(replace(() => topics().get(1)))).toMatchObject({
      code: 'NOT_LOADED',
      message: expect.stringContaining("Include 'notes'"),
    });
    await replace(withNotes);
    expect(await notes('north')).toMatchObject([{ id: 21 }]);
    expect(await notes('south')).toMatchObject([{ id: 22 }]);
  });

  it('keeps the links that an include left out, when their holder is attached after a rollback', async () => {
    const notes = (tenant) =>
      as(tenant, () =>
        db.ambit.read(
          async () => (await repository<any>(Topic).get(1, { include: ['notes'] } as any)).notes,
        ),
      );
    await as('north', () => add(new Topic({ id: 1, notes: [{ id: 7 }] })));
    let topic;
    const work = async (uow) => {
      topic = await repository(Topic).get(1);
      topic.text = 'edited';
      await uow.flush();
      await uow.load(topic, ['notes']);
      uow.detach(topic);
      throw new Error('Undo.');
    };
    await expect(as('south', () => db.ambit.run(work))).rejects.toThrow('Undo.');
    await as('south', () => db.ambit.run((uow) => uow.attach(topic)));
    expect(await rows(Topic)).toMatchObject([{ text: 'edited' }]);
    expect(await notes('north')).toMatchObject([{ id: 7 }]);
  });

  it("refuses a shared class that would show the ids of every tenant's rows", async () => {
    const { entities, mapped } = schemas();
    const Plan = mapped('Plan', {
      columns: { id },
      relations: { shops: { type: 'one-to-many', target: 'Shop', inverseSide: 'plan' } },
      relationIds: { shopIds: { relationName: 'shops' } },
    });
    mapped('Shop', {
      columns: { id, tenant },
      relations: { plan: { type: 'many-to-one', target: 'Plan', inverseSide: 'shops' } },
    });
    const tenancy = { property: 'tenant', shared: [Plan] };
    const error = await failureOf(
      createAmbit({ databases: { main: memory({ entities }) }, tenancy }),
    );
    expect(error.message).toMatch(/Plan is shared, so shopIds would show/);
  });

  it("leaves another tenant's row out of the ids of a relation", async () => {
    const { entities, mapped } = schemas();
    const Chain = mapped('Chain', {
      columns: { id, tenant },
      relations: {
        shops: { type: 'one-to-many', target: 'Shop', inverseSide: 'chain' },
        partners: { type: 'many-to-many', target: 'Shop', joinTable: { name: 'partner' } },
      },
      relationIds: { shopIds: { relationName: 'shops' }, partnerIds: { relationName: 'partners' } },
    });
    mapped('Shop', {
      columns: { id, tenant },
      relations: { chain: { type: 'many-to-one', target: 'Chain', inverseSide: 'shops' } },
    });
    const { ambit, sql, close } = await openStore(sqlKind, {
      entities,
      ambit: { tenancy: { property: 'tenant' } },
    });
    try {
      await sql(`insert into chain values (1, 'north')`);
      await sql(`insert into shop values (1, 'north', 1), (2, 'south', 1)`);
      await sql('insert into partner values (1, 1), (1, 2)');
      const load = () => ambit.read(() => ambit.repository(Chain).get(1));
      expect(await ambit.request(load, { tenant: 'north' })).toMatchObject({
        shopIds: [1],
        partnerIds: [1],
      });
    } finally {
      await close();
    }
  });

  it('takes plain objects for children, and leaves alone what they do not give', async () => {
    await as('north', async () => {
      await add(new Bill({ id: 1, items: [{ id: 1, text: 'kept' }, { id: 2 }] }));
      await edit(Bill, 1, (bill) => (bill.items = [{ id: 1 }]));
    });
    expect(await rows(Charge)).toEqual([{ id: 1, text: 'kept', owner_id: 1 }]);
    expect(() => repository(Charge)).toThrow(/Bill owns it/);
  });
});

describe('what cannot be honoured', () => {
  const { entities, mapped } = schemas();
  const fixed = { type: 'integer', version: true, update: false } as const;
  const to = (target) => ({ next: { type: 'many-to-one', target } as const });
  const Near = mapped('Near', { columns: { id }, relations: to('Middle') });
  const Middle = mapped('Middle', { columns: { id }, relations: to('Far') });
  const Far = mapped('Far', { columns: { id, fixed }, relations: to('Farther') });
  mapped('Farther', { columns: { id, fixed } });

  it('is listed in one error', async () => {
    const error = await failureOf(createAmbit({ databases: { main: memory({ entities }) } }));
    expect(error.code).toBe('UNSUPPORTED_MAPPING');
    expect(error.message).toMatch(/2 things.*\n- Far\.fixed is .*\n- Farther\.fixed is /);
  });

  (hasServer ? it : it.skip)('stops only the use of a class that was not asked for', async () => {
    const { url, drop } = await createTestDatabase();
    const dataSource = new DataSource({ type: 'postgres', url, entities, synchronize: true });
    await dataSource.initialize();
    try {
      const main = postgres({
        dataSource,
        entities: [Near],
        aggregates: [{ root: Near, owns: [] }],
      });
      const ambit = await createAmbit({ databases: { main } });
      await dataSource.getRepository(Far).insert({ id: 1 });
      await ambit.run(() => ambit.repository(Middle).add(new Middle({ id: 1, next: { id: 1 } })));
      expect((await ambit.read(() => ambit.repository(Middle).get(1))).next.id).toBe(1);
      expect(() => ambit.repository(Far)).toThrow(/Far\.fixed is a version with `update: false`/);
      await ambit.close();
    } finally {
      await dataSource.destroy();
      await drop();
    }
  });
});
