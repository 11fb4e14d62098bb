import type { Unit } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { BeforeInsert, Column, DeleteDateColumn, Entity, JoinTable } from 'typeorm';
import { ManyToMany, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { make } from '../depot.js';
import { failureOf, useStore, waitForLock } from '../stores.js';
import type { StoreKind, TestStoreOptions } from '../stores.js';

@Entity()
class Writer {
  @PrimaryColumn('int') id!: number;
  @Column('text') name!: string;
  @OneToMany(() => Article, (article) => article.writer) articles!: Article[];
  declare onInsert?: () => unknown;

  @BeforeInsert() inserting() {
    return this.onInsert?.();
  }
}

@Entity()
class Article {
  @PrimaryColumn('int') id!: number;
  @ManyToOne(() => Writer, (writer) => writer.articles) writer!: Writer;
  @ManyToMany(() => Label) @JoinTable() labels!: Label[];
  @DeleteDateColumn() deletedAt!: Date | null;
}

@Entity()
class Label {
  @PrimaryColumn('int') id!: number;
  @ManyToOne(() => Writer, { onDelete: 'CASCADE' }) owner?: Writer;
  @Column('text') name!: string;
}

const is = (id: number) => (each: any) => each.id.eq(id);
const ids = (list: { id: number }[]) => list.map(({ id }) => id);

/** The unit's calls, together with included relations, listeners and the lookup cache. */
export function blog(kind: StoreKind, options: TestStoreOptions): void {
  const entities = [Writer, Article, Label];
  const db = useStore(kind, { ...options, entities, ambit: { cache: [{ type: Label }] } });
  const run = <T>(work: (uow: Unit) => T | Promise<T>) => db.ambit.run(work);
  const of = (type: any) => db.ambit.repository<any>(type);
  const writers = () => of(Writer).getMany([1, 2], { include: ['articles'] });
  const onSql = kind === 'memory' ? () => {} : it;
  const withConnections = kind === 'pglite' ? () => {} : it;

  beforeEach(() =>
    run(() => {
      const [ann, bob] = ['ann', 'bob'].map((name, n) => make(Writer, { id: n + 1, name }));
      const labels = ['red', 'blue'].map((name, n) => make(Label, { id: n + 1, name }));
      const articles = [1, 2].map((id) => make(Article, { id, writer: ann, labels: [...labels] }));
      for (const one of [ann, bob, ...labels, ...articles]) of(one.constructor).add(one);
    }),
  );

  it('shows set-based writes in included inverse sides, and rewinds them with a savepoint', () =>
    run(async (uow) => {
      const both = await writers();
      const shown = () => both.map(({ articles }) => ids(articles).sort());
      const write = async () => {
        await uow.updateWhere(Article, is(1), { writer: both[1] });
        expect(shown()).toEqual([[2], [1]]);
        await uow.upsert(make(Article, { id: 3, writer: both[1] }));
        await uow.removeWhere(Article, is(2));
        expect(shown()).toEqual([[], [1, 3]]);
      };
      const undone = () => write().then(() => Promise.reject(new Error('undo')));
      const { message } = await failureOf(db.ambit.run(undone, { propagation: 'nested' }));
      expect([message, shown()]).toEqual(['undo', [[1, 2], []]]);
      await write();
      expect(uow.changes()).toEqual([]);
    }));

  it('reads an inverse side again under the filters that it was included with', () =>
    run(async (uow) => {
      const unfiltered = (work: () => Promise<any>) => uow.withoutFilters(['softDelete'], work);
      await uow.updateWhere(Article, is(2), { writer: { id: 2 } as Writer });
      const ann = await of(Writer).get(1, { include: ['articles'] });
      const bob = await unfiltered(() => of(Writer).get(2, { include: ['articles'] }));
      await unfiltered(() => uow.removeWhere(Article, is(1)));
      await uow.upsert(make(Article, { id: 3, writer: bob, deletedAt: new Date() }));
      expect([ids(ann.articles), ids(bob.articles).sort()]).toEqual([[], [2, 3]]);
    }));

  it('keeps an included reference, and included links, loaded as they change', () =>
    run(async (uow) => {
      const article = await of(Article).get(1, { include: ['writer', 'labels'] });
      await uow.updateWhere(Article, allOf(), { writer: { id: 2 } as Writer });
      await uow.removeWhere(Label, is(1));
      expect([article.writer.name, article.labels[0].name]).toEqual(['bob', 'blue']);
      expect([ids(article.labels), uow.changes(), db.warnings]).toEqual([[2], [], []]);
    }));

  onSql('keeps the included targets of the links that raw SQL leaves', () =>
    run(async (uow) => {
      const article = await of(Article).get(1, { include: ['labels'] });
      await uow.sql('delete from label where id = 1');
      await of(Article).get(1);
      expect(article.labels).toEqual([await of(Label).get(2)]);
    }),
  );

  onSql('shows what `fromSql` wrote in the aggregates that it does not give', () =>
    run(async (uow) => {
      const [ann, bob] = await writers();
      await uow.fromSql(
        Article,
        `with renamed as (update writer set name = upper(name))
         insert into article (id, "writerId") values (3, 2) returning id`,
      );
      expect([ann.name, ids(bob.articles)]).toEqual(['ANN', [3]]);
    }),
  );

  it.each<[string, (uow: Unit) => Promise<unknown>]>([
    ['removeWhere', (uow) => uow.removeWhere(Writer, is(2))],
    ['remove', async () => of(Writer).remove(await of(Writer).get(2))],
  ])('clears the cache of what a foreign key deletes along with `%s`', async (_, remove) => {
    const cached = () => db.ambit.read(async () => ids([...(await db.ambit.lookup(Label).all())]));
    await run((uow) => uow.merge(Label, { id: 3, name: 'own', owner: 2 }));
    expect(await cached()).toEqual([1, 2, 3]);
    await run(remove);
    expect(await cached()).toEqual([1, 2]);
  });

  withConnections("has a lookup under a named lock see the last holder's commit", async () => {
    const addOne = (id: number) =>
      run(async (uow) => {
        await uow.lock('labels');
        if ((await db.ambit.lookup(Label).all()).length < 3)
          of(Label).add(make(Label, { id, name: 'new' }));
      });
    await db.ambit.read(() => db.ambit.lookup(Label).all());
    await Promise.all([3, 4, 5, 6].map(addOne));
    expect(await run(() => of(Label).count())).toBe(3);
  });

  withConnections('drops what the listeners of an object that lost `getOrAdd` began', async () => {
    class Welcomed {}
    const heard: unknown[] = [];
    const stop = db.ambit.on(Welcomed, (event) => void heard.push(event));
    await using rival = db.ambit.open();
    await rival.run((uow) => (of(Writer).add(make(Writer, { id: 3, name: 'cy' })), uow.flush()));
    const waiting = run(async (uow) => {
      const onInsert = async () => {
        of(Label).add(make(Label, { id: 3, name: 'added' }));
        await uow.merge(Label, { id: 4, name: 'merged' });
        uow.publish(new Welcomed());
        uow.afterCommit(() => heard.push('hook'));
      };
      const loser = make(Writer, { id: 3, name: 'loser', onInsert });
      const found = uow.getOrAdd(Writer, { id: 3 }, () => loser);
      await waitForLock(db);
      of(Label).add(make(Label, { id: 5, name: 'beside' }));
      await rival.commit();
      return found;
    });
    expect((await waiting).name).toBe('cy');
    stop();
    expect([heard, ids(await run(() => of(Label).matching(allOf())))]).toEqual([[], [1, 2, 5]]);
  });

  withConnections("does not commit a loser's listener's edit of another aggregate", async () => {
    await using rival = db.ambit.open();
    await rival.run((uow) => (of(Writer).add(make(Writer, { id: 3, name: 'cy' })), uow.flush()));
    let attempts = 0;
    const work = async (uow: Unit) => {
      attempts++;
      const onInsert = async () => ((await of(Label).get(1)).name += '!');
      return uow.getOrAdd(Writer, { id: 3 }, () => make(Writer, { id: 3, name: 'late', onInsert }));
    };
    const waiting = db.ambit.run(work, { retry: 1 });
    await waitForLock(db);
    await rival.commit();
    expect([(await waiting).name, attempts]).toEqual(['cy', 2]);
    expect((await run(() => of(Label).get(1))).name).toBe('red');
  });
}
