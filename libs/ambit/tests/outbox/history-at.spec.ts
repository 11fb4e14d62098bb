import { setTimeout as sleep } from 'node:timers/promises';
import { failureOf, sqlKind, useStore, type TestStore } from '@ambit/testing/stores';
import { itOnServer } from '@tools/postgres';
import { filter } from 'ambit-uow';
import { history, historyMigrations, historyOf } from 'ambit-uow/outbox';
import { EntitySchema, EventSubscriber } from 'typeorm';
import { Account, Card, Ticket, useBank } from './bank.js';

/** A date after all that has committed, and before all that will. */
async function moment(db: TestStore): Promise<Date> {
  const [{ now }] = await db.sql('select clock_timestamp() as now');
  await sleep(3);
  return now;
}

const gap = (reason: string) => ({
  code: 'HISTORY_GAP',
  message: expect.stringContaining(reason),
});

describe('an aggregate as it was', () => {
  const bank = useBank();
  const now = () => moment(bank.db);
  const at = (date: Date, id = 'c') => historyOf(bank.ambit).at(Account, id, date);
  const edit = (change: (account: Account, uow: any) => unknown, options = {}, id = 'c') =>
    bank.ambit.run(async (uow) => change(await bank.accounts.get(id), uow), options).then(now);
  const deposit = (amount: number, id = 'c') => edit((one) => one.deposit(amount), {}, id);
  const open = (id = 'c') => {
    const account = Object.assign(new Account(id), { cards: [new Card(`${id}1`, 'Old', '0')] });
    return bank.ambit.run(() => bank.accounts.add(account)).then(now);
  };
  const withoutVersions = () =>
    bank.db.sql(`update ambit.history set changes = (changes::jsonb #- '{0,version}')::json`);

  it('is whole and frozen from its creation to its removal, and undefined outside', async () => {
    const before = await now();
    const opened = await open();
    const edited = await edit((account) => {
      account.deposit(5);
      account.cards[0].label = 'New';
      account.cards.push(new Card('c2', 'Spare', '0'));
    });
    const removed = await edit((account) => bank.accounts.remove(account));
    const reopened = await open();

    const past = await Promise.all([before, opened, edited, removed, reopened].map((d) => at(d)));

    const cards = [
      { id: 'c1', label: 'New' },
      { id: 'c2', label: 'Spare' },
    ];
    const first = { id: 'c', balance: 0, version: 1, cards: [{ id: 'c1', label: 'Old' }] };
    expect(past).toEqual([
      undefined,
      first,
      { id: 'c', balance: 5, version: 2, cards },
      undefined,
      first,
    ]);
    expect([past[2], past[2]!.cards, past[2]!.cards[0]].every(Object.isFrozen)).toBe(true);
    expect([past[2], past[2]!.cards[0]]).toEqual([expect.any(Account), expect.any(Card)]);
    expect(await at(reopened, 'never')).toBeUndefined();
  });

  it("has an entry's change at that entry's own time, and is the stored one from now on", async () => {
    await open();
    await deposit(5);
    const [latest] = await historyOf(bank.ambit).of(Account, 'c');
    expect(await at(latest.at)).toMatchObject({ balance: 5 });
    expect(await at(new Date(+latest.at - 1))).toMatchObject({ balance: 0 });
    expect(await at(new Date(8.64e15), 'a')).toMatchObject({ balance: 0, version: 1 });
    expect(await at(new Date(-8.64e15))).toBeUndefined();
  });

  it('refuses to give a secret, and can be serialized without it', async () => {
    const past = (await at(await open()))!;
    expect(() => past.password).toThrow('Account.password');
    expect(() => past.cards[0].pin).toThrow(expect.objectContaining(gap('`secrets`')));
    expect(JSON.stringify(past)).not.toMatch(/password|hunter2|pin/);
  });

  it('is known from the first entry on, if history began later or was purged', async () => {
    const before = await now();
    await expect(at(before, 'a')).rejects.toMatchObject({ ...gap('began later'), id: 'a' });
    const first = await deposit(1, 'a');
    await deposit(2, 'a');
    await expect(at(before, 'a')).rejects.toMatchObject(gap('began later'));
    expect(await at(first, 'a')).toMatchObject({ balance: 1, version: 2 });
  });

  it.each([
    ['update accounts set balance = 7', 'Account.balance was changed'],
    ["update cards set label = 'x'", 'Card.label was changed'],
    ["insert into cards values ('x', 'x', 'x', 'c')", 'Card was added'],
    ['delete from cards', 'Card was deleted'],
    ['with gone as (delete from cards) delete from accounts', 'Account was deleted'],
  ])('is not guessed after the SQL: %s', async (sql, reason) => {
    const opened = await open();
    await bank.db.sql(sql);
    await expect(at(opened)).rejects.toMatchObject(gap(reason));
    await expect(at(await now())).rejects.toMatchObject(gap(reason));
  });

  it('is known again on both sides of the entries around an unrecorded change', async () => {
    const opened = await open();
    const first = await deposit(1);
    await edit((account) => account.deposit(10), { name: 'Import' });
    const last = await deposit(100);
    await expect(at(first)).rejects.toMatchObject(gap('Account.balance'));
    expect([await at(opened), await at(last)]).toMatchObject([{ balance: 0 }, { balance: 111 }]);
  });

  it('is not guessed where only the version shows that entries are missing', async () => {
    await open();
    await edit((account) => account.deposit(1), { name: 'Import' });
    const between = await now();
    await edit((account) => account.deposit(-1), { name: 'Import' });
    await expect(at(between)).rejects.toMatchObject(gap('its version rose'));

    const first = await edit((account) => account.cards.push(new Card('a1', '', '')), {}, 'a');
    await edit((account) => account.deposit(1), { name: 'Import' }, 'a');
    await expect(at(first, 'a')).rejects.toMatchObject(gap('its version rose'));
  });

  it('lacks only its version after one write that changed nothing', async () => {
    const opened = await open();
    await bank.db.sql('update accounts set version = version + 1');
    const past = (await at(opened))!;
    expect(past.balance).toBe(0);
    expect(() => past.version).toThrow('Account.version');
  });

  it('has its version from entries that have none, unless a unit flushed twice', async () => {
    await open();
    const first = await deposit(1);
    await deposit(1);
    await withoutVersions();
    expect(await at(first)).toMatchObject({ balance: 1, version: 2 });

    await edit(async (account, uow) => (account.deposit(1), await uow.flush(), account.deposit(1)));
    expect(await at(first)).toMatchObject({ balance: 1, version: 2 });
    await withoutVersions();
    const past = (await at(first))!;
    expect(past.balance).toBe(1);
    expect(() => past.version).toThrow('Account.version');
  });

  it('has a child in the aggregate that held it then', async () => {
    await open('d');
    const before = await open();
    const after = await edit(async (account) => {
      (await bank.accounts.get('d')).cards.push(account.cards.pop()!);
    });
    await edit((account) => (account.cards[0].label = 'New'), {}, 'd');
    const cards = async (date: Date, id: string) =>
      (await at(date, id))!.cards.map((card) => `${card.id} ${card.label}`);
    expect([await cards(before, 'c'), await cards(before, 'd')]).toEqual([['c1 Old'], ['d1 Old']]);
    expect([await cards(after, 'c'), await cards(after, 'd')]).toEqual([[], ['c1 Old', 'd1 Old']]);
  });

  it('follows set-based writes, also among the edits of one unit', async () => {
    const isC = (account: any) => account.id.eq('c');
    const run = (work: (uow: any) => unknown) => bank.ambit.run(work).then(now);
    const tenMore = (uow: any) =>
      uow.updateWhere(Account, isC, (row: any) => ({ balance: row.balance.plus(10) }));
    const dates = [
      await open(),
      await run(tenMore),
      await edit(async (account, uow) => {
        account.deposit(1);
        await tenMore(uow);
        account.deposit(100);
      }),
      await run((uow) => uow.removeWhere(Account, isC)),
    ];
    const cards = [{ id: 'c1', label: 'Old' }];
    expect(await Promise.all(dates.map((date) => at(date)))).toEqual([
      { id: 'c', balance: 0, version: 1, cards },
      { id: 'c', balance: 10, version: 2, cards },
      { id: 'c', balance: 121, version: 5, cards },
      undefined,
    ]);

    const upsert = (subject: string) =>
      run((uow) => uow.upsert([Object.assign(new Ticket(subject), { id: 70 })]));
    const upserts = [await upsert('First'), await upsert('Second')];
    const tickets = upserts.map((date) => historyOf(bank.ambit).at(Ticket, 70, date));
    expect(await Promise.all(tickets)).toMatchObject([{ subject: 'First' }, { subject: 'Second' }]);
  });

  it('is not guessed from entries about a class or a property that has been renamed', async () => {
    const opened = await open();
    await deposit(1);
    const rename = (from: string, to: string) =>
      bank.db.sql('update ambit.history set changes = replace(changes::text, $1, $2)::json', [
        from,
        to,
      ]);
    await rename('"balance"', '"funds"');
    const past = (await at(opened))!;
    expect(() => past.balance).toThrow('Account.balance');
    await rename('"Card"', '"Token"');
    await expect(at(opened)).rejects.toMatchObject(gap('Token, which is no longer mapped'));
  });

  itOnServer(
    'is what was committed, inside a unit that has flushed, and dooms no unit',
    async () => {
      const opened = await open();
      await edit(async (account, uow) => {
        account.deposit(5);
        await uow.flush();
        expect(await at(opened)).toMatchObject({ balance: 0 });
        expect(await failureOf(at(opened, 'a'))).toMatchObject(gap('began later'));
      });
      expect(await bank.balance('c')).toBe(5);
    },
  );

  it('needs a date, an id and an audited class', async () => {
    for (const date of ['2026-01-01', new Date(NaN), undefined] as any[])
      await expect(at(date)).rejects.toThrow('`date` must be a valid Date');
    await expect(at(new Date(), null as any)).rejects.toMatchObject({ code: 'INVALID_ID' });
    await expect(historyOf(bank.ambit).at(Card, 'c1', new Date())).rejects.toThrow('Card');
  });
});

class Tag {
  constructor(public id: string) {}
}
class Note {
  declare id: string;
  constructor(public text: string) {}
}
class Item {
  declare id: number;
  notes: Note[] = [];
  constructor(public price: string) {}
}
class Part {
  constructor(
    public code: string,
    public size: number,
  ) {}
}
class Invoice {
  declare tenant: string;
  declare status: string;
  declare remark: string | null;
  declare createdAt: Date;
  declare updatedAt: Date;
  declare deletedAt: Date | null;
  declare version: number;
  declare title: string;
  isPaid = false;
  due = new Date(0);
  extra: object = {};
  address = { city: 'Oslo' };
  payer: Tag | null = null;
  items: Item[] = [];
  parts: Part[] = [];
  tags: Tag[] = [];

  constructor(public id: number) {}
}

@EventSubscriber()
class Titles {
  listenTo = () => Invoice;
  afterLoad(invoice: Invoice) {
    invoice.title = `Invoice ${invoice.id}`;
  }
}

const schemaOf = (target: any, columns: object, relations = {}, more = {}) =>
  new EntitySchema<any>({ name: target.name, target, columns, relations, ...more });
const owned = (target: string) => ({
  type: 'one-to-many',
  target,
  inverseSide: 'owner',
  cascade: true,
});
const owner = (target: string, inverseSide: string) => ({
  owner: { type: 'many-to-one', target, inverseSide, nullable: false },
});
const entities = [
  schemaOf(Tag, { id: { type: 'text', primary: true } }),
  schemaOf(
    Note,
    { id: { type: 'int', primary: true, generated: 'increment' }, text: { type: 'text' } },
    owner('Item', 'notes'),
  ),
  schemaOf(
    Item,
    {
      id: { type: 'int', primary: true, generated: 'increment' },
      price: { type: 'numeric', precision: 8, scale: 2 },
    },
    { ...owner('Invoice', 'items'), notes: owned('Note') },
  ),
  schemaOf(
    Part,
    {
      code: { type: 'text', primary: true },
      size: { type: 'real' },
      deletedAt: { type: 'timestamptz', deleteDate: true, nullable: true },
    },
    owner('Invoice', 'parts'),
    { orderBy: { size: 'DESC' } },
  ),
  schemaOf(
    Invoice,
    {
      id: { type: 'int', primary: true },
      tenant: { type: 'text' },
      status: { type: 'text', default: 'open' },
      remark: { type: 'text', nullable: true },
      isPaid: { type: 'boolean' },
      due: { type: 'timestamptz', precision: 0 },
      extra: { type: 'jsonb' },
      createdAt: { type: 'timestamptz', createDate: true },
      updatedAt: { type: 'timestamptz', updateDate: true },
      deletedAt: { type: 'timestamptz', deleteDate: true, nullable: true },
      version: { type: 'int', version: true },
    },
    {
      items: owned('Item'),
      parts: owned('Part'),
      payer: { type: 'many-to-one', target: 'Tag' },
      tags: { type: 'many-to-many', target: 'Tag', joinTable: true },
    },
    {
      embeddeds: {
        address: {
          schema: new EntitySchema<any>({ name: 'Address', columns: { city: { type: 'text' } } }),
        },
      },
    },
  ),
];

describe('an aggregate as it was, on a rich mapping', () => {
  const db = useStore(sqlKind, {
    entities,
    subscribers: [Titles],
    synchronize: true,
    migrations: historyMigrations,
    ambit: {
      plugins: [history({ aggregates: [Invoice] })],
      tenancy: { property: 'tenant', shared: [Tag] },
      filters: { issued: filter(Invoice, (invoice: any) => invoice.status.ne('draft')) },
    },
  });
  const invoices = () => db.ambit.repository(Invoice);
  const as = <T>(tenant: string, work: () => T) => db.ambit.request(work, { tenant });
  const run = (work: (uow: any) => unknown, tenant = 'north') =>
    as(tenant, () => db.ambit.run(work)).then(() => moment(db));
  const at = (date: Date, id = 1, tenant = 'north') =>
    as(tenant, () => historyOf(db.ambit).at(Invoice, id, date));
  const tags = ['a', 'B', 'c'];
  beforeEach(() => run(() => tags.forEach((id) => db.ambit.repository(Tag).add(new Tag(id)))));

  it.each([1, 3, 23])(
    'equals what a load gave, at each of 25 random units (seed %i)',
    async (seed) => {
      let state = seed * 7919;
      const below = (n: number) => (state = (state * 48271) % 2147483647) % n;
      const pick = <T>(list: T[]): T | undefined => list[below(list.length || 1)];
      const drop = (list: unknown[] = []) => list.splice(below(list.length || 1), 1);
      const tag = () => db.ambit.repository(Tag).get(pick(tags)!);
      const edits: ((invoice: Invoice, uow: any) => unknown)[] = [
        (one) => (one.status = pick(['open', 'sent', 'late'])!),
        (one) => (one.remark = pick([null, 'a', 'b'])!),
        (one) => (one.isPaid = !one.isPaid),
        (one) => (one.due = new Date(below(1e9))),
        (one) => (one.extra = { zebra: below(9), ant: [1.5] }),
        (one) => (one.address = { city: `City ${below(3)}` }),
        async (one) => (one.payer = below(3) ? await tag() : null),
        async (one) => one.tags.push(await tag()),
        (one) => drop(one.tags),
        (one) => one.items.push(new Item(`${below(2)}.5`), new Item('1.555')),
        (one) => Object.assign(pick(one.items) ?? {}, { price: `${below(3)}` }),
        (one) => pick(one.items)?.notes.push(new Note(`n${below(2)}`)),
        (one) => drop(pick(one.items)?.notes),
        (one) => drop(one.items),
        (one) => {
          const code = `${one.id}-${below(4)}`;
          if (!one.parts.some((part) => part.code === code))
            one.parts.push(new Part(code, below(9) / 7));
        },
        (one) => drop(one.parts),
        (_, uow) => uow.flush(),
        (_, uow) =>
          uow.updateWhere(Invoice, (one: any) => one.id.eq(1), { remark: `set ${state}` }),
      ];
      const plain = (invoice: object | undefined) =>
        invoice && JSON.parse(JSON.stringify({ ...invoice, updatedAt: undefined }));
      const seen: [Date, any][] = [];
      const step = async (work: (uow: any) => unknown) => {
        const date = await run(work);
        seen.push([date, plain(await as('north', () => db.ambit.read(() => invoices().find(1))))]);
      };
      await step(() => invoices().add(Object.assign(new Invoice(1), { items: [new Item('1')] })));
      for (let unit = 0; unit < 25; unit++) {
        await step(async (uow) => {
          const invoice = await invoices().get(1);
          // A unit whose edits cancel out would raise the version and leave no entry.
          invoice.extra = { unit };
          for (let n = below(5); n >= 0; n--) await pick(edits)!(invoice, uow);
        });
      }
      if (seed % 3 === 1) await step(async () => invoices().remove(await invoices().get(1)));
      if (seed % 3 === 2) await step((uow) => uow.removeWhere(Invoice, (one: any) => one.id.eq(1)));

      for (const [date, loaded] of seen) expect(plain(await at(date))).toEqual(loaded);
    },
  );

  it('is undefined while it is soft-deleted, and back once it is restored', async () => {
    const added = await run(() =>
      invoices().add(Object.assign(new Invoice(1), { items: [new Item('1')] })),
    );
    const removed = await run(async () => invoices().remove(await invoices().get(1)));
    const restored = await run((uow) =>
      uow.withoutFilters(
        ['softDelete'],
        async () => void ((await invoices().get(1)).deletedAt = null),
      ),
    );
    const whole = { deletedAt: null, items: [{ price: '1.00' }], title: 'Invoice 1' };
    expect(await at(removed)).toBeUndefined();
    expect([await at(added), await at(restored)]).toMatchObject([whole, whole]);
  });

  it('refuses an update date that has since moved, and a default that SQL has changed', async () => {
    const added = await run(() => invoices().add(new Invoice(1)));
    const paid = await run(async () => void ((await invoices().get(1)).isPaid = true));
    await db.sql("update invoice set status = 'x', remark = 'x'");
    const past = (await at(added))!;
    for (const name of ['updatedAt', 'remark', 'status'] as const)
      expect(() => past[name]).toThrow(`Invoice.${name}`);
    expect((await at(paid))!.updatedAt).toEqual(expect.any(Date));
  });

  it('is seen only by its tenant, and only if it passed the filters then', async () => {
    const drafted = await run(() =>
      invoices().add(Object.assign(new Invoice(1), { status: 'draft' })),
    );
    const unfiltered = (work: () => unknown) => (uow: any) => uow.withoutFilters(['issued'], work);
    const issued = await run(unfiltered(async () => ((await invoices().get(1)).status = 'sent')));

    expect([await at(drafted), await at(issued, 1, 'south')]).toEqual([undefined, undefined]);
    expect(await at(new Date(8e15), 1, 'south')).toBeUndefined();
    expect(await at(issued)).toMatchObject({ status: 'sent', tenant: 'north' });
    const inside = unfiltered(() => historyOf(db.ambit).at(Invoice, 1, drafted));
    expect(await as('north', () => db.ambit.read(inside))).toMatchObject({ status: 'draft' });
    await expect(historyOf(db.ambit).at(Invoice, 1, issued)).rejects.toMatchObject({
      code: 'NO_TENANT',
    });
  });
});

describe('an aggregate as it was, with subclasses, a composite key and no version', () => {
  class Engine {
    constructor(
      public id: string,
      public power: number,
    ) {}
  }
  class Vehicle {
    declare kind: string;
    fleet = 'north';
    number = 1;
    engine: Engine | null = null;
  }
  class Van extends Vehicle {
    load = 1;
  }
  class Bus extends Vehicle {}
  const child = (discriminatorValue: string) => ({ type: 'entity-child', discriminatorValue });
  const db = useStore(sqlKind, {
    entities: [
      schemaOf(Engine, { id: { type: 'uuid', primary: true }, power: { type: 'int' } }),
      schemaOf(
        Vehicle,
        { fleet: { type: 'text', primary: true }, number: { type: 'int', primary: true } },
        { engine: { type: 'one-to-one', target: 'Engine', joinColumn: true, cascade: true } },
        { inheritance: { pattern: 'STI', column: { name: 'kind', type: 'varchar' } } },
      ),
      schemaOf(Van, { load: { type: 'int', nullable: true } }, {}, child('van')),
      schemaOf(Bus, {}, {}, child('bus')),
    ],
    synchronize: true,
    migrations: historyMigrations,
    ambit: { plugins: [history({ aggregates: [Vehicle] })] },
  });

  it('has its own class, and the child that its key pointed at', async () => {
    const id = { fleet: 'north', number: 1 };
    const vehicles = db.ambit.repository(Vehicle);
    const engine = (power: number) => new Engine(crypto.randomUUID().toUpperCase(), power);
    const steps: ((van: any) => unknown)[] = [
      () => vehicles.add(Object.assign(new Van(), { engine: engine(50) })),
      (van) => Object.assign(van, { load: 2, engine: engine(70) }),
      (van) => (van.engine.power = 75),
      (van) => (van.engine = null),
      (van) => vehicles.remove(van),
      () => vehicles.add(new Bus()),
    ];
    const seen: [Date, unknown][] = [];
    for (const step of steps) {
      await db.ambit.run(async () => step(await vehicles.find(id)));
      seen.push([await moment(db), await db.ambit.read(() => vehicles.find(id))]);
    }

    for (const [date, loaded] of seen)
      expect(await historyOf(db.ambit).at(Vehicle, id, date)).toStrictEqual(loaded);
    expect(await historyOf(db.ambit).at(Bus, id, seen[0][0])).toBeUndefined();
  });
});

describe("an aggregate as it was, under TypeORM's conventions", () => {
  class Author {}
  class Post {}
  const id = { type: 'int', primary: true } as const;
  const toAuthor = { type: 'many-to-one', target: 'Author' };
  const db = useStore(sqlKind, {
    entities: [
      schemaOf(Author, { id }),
      schemaOf(
        Post,
        { id, editorId: { type: 'int' } },
        {
          author: toAuthor,
          editor: { ...toAuthor, eager: true, joinColumn: { name: 'editorId' } },
          readers: { type: 'many-to-many', target: 'Author', joinTable: true },
        },
      ),
    ],
    conventions: 'typeorm',
    synchronize: true,
    migrations: historyMigrations,
    ambit: { plugins: [history({ aggregates: [Post] })] },
  });

  it('has the keys of its references and links, which no `include` could load', async () => {
    const pointingAt = (key: object) => ({ id: 1, author: key, editor: key, readers: [key] });
    const save = (data: object) => db.ambit.run((uow) => uow.merge(Post, data));
    await db.sql('insert into author values (1), (2)');
    await save(pointingAt({ id: 1 }));
    const first = await moment(db);
    await save(pointingAt({ id: 2 }));
    expect(await historyOf(db.ambit).at(Post, 1, first)).toMatchObject(pointingAt({ id: 1 }));
  });
});
