import { AggregateRoot } from 'ambit-uow/domain';
import {
  Column,
  CreateDateColumn,
  Entity,
  EntitySchema,
  PrimaryColumn,
  UpdateDateColumn,
} from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

class Position {
  @Column('float8', { nullable: true }) latitude: number | null = 0;
}

class Address {
  @Column('text', { nullable: true }) city: string | null = 'Oslo';
  @Column(() => Position) position = new Position();
}

const asMap = {
  to: (map?: Map<string, number>) => map && Object.fromEntries(map),
  from: (plain: object | null) => plain && new Map(Object.entries(plain)),
};
const doubled = { to: (n: number) => n * 2, from: (n: number) => n / 2 };
const shifted = { to: (n: number) => n + 1, from: (n: number) => n - 1 };

@Entity()
class Depot extends AggregateRoot {
  @PrimaryColumn('integer') id = 1;
  @Column(() => Address) home = new Address();
  @Column(() => Address, { prefix: 'alt' }) away: Address | null = new Address();
  @Column('jsonb', { transformer: asMap }) bins = new Map([
    ['zz', 1],
    ['a', 2],
  ]);
  @Column('integer', { transformer: [doubled, shifted] }) size = 5;
  @Column('timestamptz') openedAt = new Date('2020-01-01T10:00:00.123Z');
  @Column('numeric', { precision: 6, scale: 2 }) rent = '9.995';
  @Column('text', { default: () => "'it''s new'", nullable: true }) state?: string | null;
  @Column('text', { update: false }) founder = 'first';
  @Column('text', { select: false }) secret? = 'hidden';
  @CreateDateColumn({ type: 'timestamptz' }) createdAt!: Date;
  @UpdateDateColumn() updatedAt!: Date;
}

class Money {
  constructor(readonly cents: number) {
    Object.freeze(this);
  }
}

class Purse {
  #content = new Money(0);

  constructor(public id: number) {}

  get content() {
    return this.#content;
  }
  set content(money: Money) {
    this.#content = money;
  }
}

const purse = new EntitySchema<Purse>({
  name: 'Purse',
  target: Purse,
  columns: { id: { type: 'integer', primary: true } },
  embeddeds: {
    content: {
      schema: new EntitySchema<Money>({
        name: 'Money',
        target: Money,
        columns: { cents: { type: 'integer' } },
      }),
    },
  },
});

export const entities = [Depot, purse];
export const factories = [[Purse, () => new Purse(0)]] as const;

export function tests({ db, repository, add, load, edit }: Mapped): void {
  it('loads embedded values as their classes, and writes edits at any depth', async () => {
    await add(new Depot());
    await edit(Depot, 1, (depot) => {
      depot.home.position.latitude = 59.9;
      depot.away = make(Address, { city: 'Bergen' });
    });
    const { home, away } = await load(Depot, 1);
    expect(home).toStrictEqual(make(Address, { position: make(Position, { latitude: 59.9 }) }));
    expect(away).toStrictEqual(make(Address, { city: 'Bergen' }));
  });

  it('stores an embedded value that is null as nulls', async () => {
    await add(new Depot());
    await edit(Depot, 1, (depot) => (depot.away = null));
    expect((await load(Depot, 1)).away).toEqual({ city: null, position: { latitude: null } });
  });

  it('writes a Map and a Date that were changed in place', async () => {
    await add(new Depot());
    await edit(Depot, 1, (depot) => [depot.bins.set('b', 3), depot.openedAt.setUTCFullYear(2021)]);
    const { bins, openedAt, size } = await load(Depot, 1);
    expect(Object.fromEntries(bins)).toEqual({ zz: 1, a: 2, b: 3 });
    expect([openedAt.toISOString(), size]).toEqual(['2021-01-01T10:00:00.123Z', 5]);
  });

  it('rounds a decimal to its scale, and refuses one that is too large', async () => {
    await add(new Depot());
    expect((await load(Depot, 1)).rent).toBe('10.00');
    const large = edit(Depot, 1, (depot) => (depot.rent = '9999.995'));
    await expect(large).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  });

  it('takes undefined for the default, and null for null', async () => {
    const depots = [new Depot(), make(Depot, { id: 2, state: null })];
    await add(...depots);
    expect(depots.map(({ state }) => state)).toEqual(["it's new", null]);
    await edit(Depot, 2, (depot) => (depot.state = 'used'));
    expect((await edit(Depot, 2, (depot) => (depot.state = undefined))).state).toBe("it's new");
  });

  it('never updates a column with `update: false`, and puts the stored value back', async () => {
    await add(new Depot());
    const edited = await edit(Depot, 1, (depot) => Object.assign(depot, { founder: 'x', size: 6 }));
    expect([edited.founder, (await load(Depot, 1)).founder]).toEqual(['first', 'first']);
  });

  it('neither loads nor loses a column with `select: false`', async () => {
    await add(new Depot());
    expect((await edit(Depot, 1, (depot) => depot.size++)).secret).toBeUndefined();
    await edit(Depot, 1, (depot) => (depot.secret = 'new'));
    const count = db.ambit.read(() => repository(Depot).count((depot: any) => depot.size.eq(6)));
    expect(await count).toBe(1);
  });

  it('keeps the create date, and moves the update date only with a write', async () => {
    const past = new Date('2001-01-01T00:00:00Z');
    const [fresh, old] = [new Depot(), make(Depot, { id: 2, createdAt: past, updatedAt: past })];
    await add(fresh, old);
    expect(Math.abs(Date.now() - fresh.createdAt.getTime())).toBeLessThan(600_000);
    expect((await edit(Depot, 2, () => undefined)).updatedAt).toEqual(past);
    const edited = await edit(Depot, 2, (depot) => depot.size++);
    expect(edited.updatedAt.getFullYear()).toBeGreaterThan(2001);
    expect(await load(Depot, 2)).toMatchObject({ createdAt: past, updatedAt: edited.updatedAt });
  });

  it('loads #private state through a factory, and rewinds it with a savepoint', async () => {
    await add(Object.assign(new Purse(1), { content: new Money(5) }));
    await edit(Purse, 1, async (loaded) => {
      const failing = async () => {
        loaded.content = new Money(99);
        throw new Error('undo');
      };
      await db.ambit.run(failing, { propagation: 'nested' }).catch(() => undefined);
      loaded.content = new Money(loaded.content.cents + 1);
    });
    expect((await load(Purse, 1)).content).toStrictEqual(new Money(6));
  });
}
