import { AggregateRoot } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';
import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';
import { failureOf } from '../races.js';

class Moved {}

class Owner {
  id = 1;
  name = 'Ann';
  blocked = true;
}

class Account extends AggregateRoot {
  declare version: number;
  declare status: string;
  declare deletedAt: Date | null;
  note: string | null = null;
  owner: Owner | null = null;
  manager: Owner | null = null;
  entries: Entry[] = [];

  constructor(
    public id: number,
    public balance = 100,
  ) {
    super();
  }

  move(amount: number) {
    this.balance += amount;
    this.entries.push(new Entry(amount));
    this.record(new Moved());
  }
}

class Entry {
  constructor(public amount: number) {}
}

class Tag {
  declare version: number;
  constructor(public id: number) {}
}

const id = { type: 'int', primary: true } as const;
const version = { type: 'int', version: true } as const;
const schema = (target: any, columns: any, relations?: any) =>
  new EntitySchema<any>({ name: target.name, target, columns, relations });
const entities = [
  schema(Owner, { id, name: { type: 'text' }, blocked: { type: 'bool' } }),
  schema(Tag, { id, version }),
  schema(
    Account,
    {
      id,
      balance: { type: 'int' },
      note: { type: 'text', nullable: true },
      status: { type: 'text', default: 'new' },
      deletedAt: { type: 'timestamptz', deleteDate: true, nullable: true },
      version,
    },
    {
      owner: { type: 'many-to-one', target: 'Owner', onDelete: 'SET NULL' },
      manager: { type: 'many-to-one', target: 'Owner', eager: true },
      entries: { type: 'one-to-many', target: 'Entry', inverseSide: 'account', cascade: true },
    },
  ),
  schema(
    Entry,
    { id: { ...id, generated: 'increment' }, amount: { type: 'int' } },
    {
      account: { type: 'many-to-one', target: 'Account', inverseSide: 'entries', nullable: false },
    },
  ),
];

/** Edits that concurrent branches, retries and cleared units must neither lose nor double. */
export function lostEdits(kind: StoreKind, options: TestStoreOptions): void {
  const db = useStore(kind, { ...options, entities, ambit: { warnAfter: { rescans: 500 } } });
  const accounts = () => db.ambit.repository(Account);
  const owners = () => db.ambit.repository(Owner);
  const tags = () => db.ambit.repository(Tag);
  const run: typeof db.ambit.run = (work, options) => db.ambit.run(work, options);
  const rival = (work: () => unknown) => run(work, { propagation: 'requires-new' });
  const stored = (key: number) => db.ambit.read(() => accounts().find(key));
  const warnings = () => db.warnings.map(({ code, message }) => `${code} ${message}`);

  /** Lets another branch act some steps after `work` began. A store on a socket takes far more. */
  async function during(work: Promise<unknown>, steps: number, act: () => unknown) {
    const later = async () => {
      if (kind !== 'memory') await new Promise(setImmediate);
      for (let step = 0; step < steps; step++) await undefined;
      await act();
    };
    await Promise.all([work, later()]);
  }
  const STEPS = kind === 'memory' ? [...Array(60).keys()] : [0];

  beforeEach(() =>
    run(() => {
      const [owner, manager] = [new Owner(), Object.assign(new Owner(), { id: 2 })];
      [owner, manager].forEach((each) => owners().add(each));
      accounts().add(Object.assign(new Account(1), { owner, manager, note: 'kept' }));
      accounts().add(new Account(2));
    }),
  );

  describe('while a load is on its way', () => {
    it.each(['get', 'refresh', 'lock'])('writes an edit that is made during a %s', async (call) => {
      const delays = kind === 'memory' ? STEPS : [0, 1, 2, 3, 4, 5];
      for (const delay of delays) {
        await run(async (uow) => {
          const known = call === 'get' ? undefined : await accounts().get(1);
          uow.clear(Owner);
          const load =
            known && call === 'refresh'
              ? uow.refresh(known)
              : accounts().get(1, known && { lock: 'update' });
          await during(load, delay, async () => {
            for (let trip = 0; kind === 'postgres' && trip < delay % 3; trip++)
              await db.sql('select 1');
            (known ?? (await accounts().get(1))).balance += 1;
          });
        });
      }
      expect((await stored(1))?.balance).toBe(100 + delays.length);
    });
  });

  describe('while a flush is on its way', () => {
    it('keeps an edit of a field whose default the flush brings back', async () => {
      for (const steps of STEPS) {
        const account = new Account(10 + steps);
        await run(async (uow) => {
          accounts().add(account);
          await during(uow.flush(), steps, () => (account.status = 'paid'));
        });
        expect([account.status, (await stored(account.id))?.status]).toEqual(['paid', 'paid']);
      }
    });

    it('removes what was removed', async () => {
      for (const steps of STEPS) {
        await run(async (uow) => {
          const tag = new Tag(steps);
          tags().add(tag);
          await during(uow.flush(), steps, () => tags().remove(tag));
        });
      }
      expect(await db.ambit.read(() => tags().count())).toBe(0);
    });

    it('keeps what was added back, at a later version', async () => {
      for (const steps of STEPS) {
        await run(() => tags().add(new Tag(steps)));
        await run(async (uow) => {
          const tag = await tags().get(steps);
          tags().remove(tag);
          await during(uow.flush(), steps, () => tags().add(tag));
        });
      }
      expect(await db.ambit.read(() => tags().count())).toBe(STEPS.length);
      if (kind !== 'memory')
        expect(await db.sql('select version from tag')).toEqual([{ version: 2 }]);
    });

    it('brings back what was soft-deleted and added back', async () => {
      await run(async (uow) => {
        const account = await accounts().get(1);
        account.move(5);
        accounts().remove(account);
        await during(uow.flush(), 12, () => accounts().add(account));
      });
      expect(await stored(1)).toMatchObject({ balance: 105, entries: [{ amount: 5 }] });
    });

    it('goes on with what was detached and attached', async () => {
      await run(async (uow) => {
        const account = await accounts().get(1);
        account.move(5);
        await during(uow.flush(), 12, () => (uow.detach(account), uow.attach(account)));
        account.move(1);
      });
      expect(await stored(1)).toMatchObject({
        balance: 106,
        entries: [{ amount: 5 }, { amount: 1 }],
      });
    });
  });

  describe('with retry', () => {
    /** Runs `work` twice: a rival makes the first attempt fail. */
    async function twice(work: Parameters<typeof run>[0]) {
      let attempts = 0;
      await run(
        async (uow) => {
          const other = await accounts().get(2);
          if (attempts++ === 0) await rival(async () => (await accounts().get(2)).balance++);
          await work(uow);
          other.balance += 10;
        },
        { retry: 3 },
      );
      expect(attempts).toBe(2);
    }

    it.each(['attach', 'attach, in a savepoint', 'attach, with a flush', 'add'])(
      'starts each attempt from the object as it was handed in: %s',
      async (way) => {
        const account = way === 'add' ? new Account(3) : await run(() => accounts().get(1));
        account.move(-1);
        const heard: unknown[] = [];
        const stop = db.ambit.on(Moved, (event) => heard.push(event));
        await twice(async (uow) => {
          const work = async () => {
            if (way === 'add') accounts().add(account);
            else uow.attach(account);
            account.move(-10);
            if (way.endsWith('flush')) await uow.flush();
          };
          await run(work, { propagation: way.endsWith('savepoint') ? 'nested' : 'required' });
        });
        stop();
        expect(await stored(account.id)).toMatchObject({
          balance: 89,
          entries: [{ amount: -1 }, { amount: -10 }],
        });
        expect(heard).toHaveLength(2);
      },
    );

    it('refuses an edit that each attempt makes before `attach`, unless it changes nothing more', async () => {
      const account = await run(() => accounts().get(1));
      await twice((uow) => ((account.note = 'same'), uow.attach(account)));
      const failure = await failureOf(twice((uow) => (account.move(-10), uow.attach(account))));
      expect(failure).toMatchObject({
        code: 'INVALID_AGGREGATE',
        message: expect.stringContaining('`attach` first'),
      });
      expect(await stored(1)).toMatchObject({ note: 'same', balance: 100 });
    });
  });

  describe('after a rollback', () => {
    const rolledBack = async (work: Parameters<typeof run>[0]) => {
      let result: any;
      await failureOf(
        run(async (uow) => ((result = await work(uow)), Promise.reject(new Error()))),
      );
      return result as Account;
    };

    it.each(['refreshed', 'loaded'])(
      'refuses a version that was %s and never committed',
      async (way) => {
        const account = await rolledBack(async (uow) => {
          const first = await accounts().get(1);
          first.balance = 150;
          await uow.flush();
          if (way === 'refreshed') return uow.refresh(first).then(() => first);
          uow.clear();
          return accounts().get(1);
        });
        await run(async () => void ((await accounts().get(1)).balance = 90));
        const late = run((uow) => (uow.attach(account), (account.note = 'late')));
        expect(await failureOf(late)).toMatchObject({ code: 'CONFLICT' });
        await run(
          async (uow) => (uow.attach(account), await uow.refresh(account), (account.note = 'late')),
        );
        expect(await stored(1)).toMatchObject({ balance: 90, note: 'late' });
      },
    );

    it('attaches an aggregate that the lost writes did not touch', async () => {
      const account = await rolledBack(async (uow) => {
        (await accounts().get(2)).balance++;
        return uow.flush().then(() => accounts().get(1));
      });
      await run((uow) => (uow.attach(account), account.balance++));
      expect((await stored(1))?.balance).toBe(101);
    });
  });

  describe('an optimistic lock', () => {
    it.each(['clear', 'detach', 'clear and load again'])('is checked after %s', async (way) => {
      const unit = run(async (uow) => {
        const account = await accounts().get(1, { lock: 'optimistic' });
        if (way === 'detach') uow.detach(account);
        else uow.clear();
        await rival(async () => (await accounts().get(1)).balance++);
        if (way.endsWith('again')) (await accounts().get(1)).note = 'mine';
      });
      expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT', id: 1 });
    });

    it('does not conflict with a later write of the same unit', async () => {
      await run(async (uow) => {
        await accounts().get(1, { lock: 'optimistic' });
        for (const round of [1, 2]) {
          uow.clear();
          (await accounts().get(1)).balance += round;
          await uow.flush();
        }
      });
      expect((await stored(1))?.balance).toBe(103);
    });

    it('goes with the savepoint that took it', async () => {
      await run(async (uow) => {
        await rival(async () => (await accounts().get(2)).balance++);
        const look = async () => (
          await accounts().get(1, { lock: 'optimistic' }),
          uow.clear(),
          Promise.reject(new Error())
        );
        await failureOf(run(look, { propagation: 'nested' }));
        (await accounts().get(1, { lock: 'update' })).balance++;
      });
      expect((await stored(1))?.balance).toBe(101);
    });
  });

  describe("a foreign key's own action", () => {
    const unlink = async (uow: any) => {
      const account = await accounts().get(1);
      owners().remove(await owners().get(1));
      await uow.flush();
      return account;
    };

    it('shows in a later load, beside the edits so far', async () => {
      await run(async (uow) => {
        const account = await unlink(uow);
        account.note = 'edited';
        expect(await accounts().get(1)).toBe(account);
        expect(account).toMatchObject({ owner: null, note: 'edited' });
      });
      expect(await stored(1)).toMatchObject({ owner: null, note: 'edited' });
    });

    it('refuses an edit of the same key, and names `refresh`', async () => {
      const unit = run(async (uow) => void ((await unlink(uow)).owner = await owners().get(2)));
      expect(await failureOf(unit)).toMatchObject({
        code: 'CONFLICT',
        reason: 'own-write',
        message: expect.stringContaining('refresh'),
      });
    });

    it("is a conflict if it was a rival's", async () => {
      const unit = run(async () => {
        const account = await accounts().get(1);
        await rival(async () => owners().remove(await owners().get(1)));
        account.owner = await owners().get(2);
      });
      expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT', reason: 'version' });
    });
  });

  describe('warnings', () => {
    it('names, once, a field whose stored value `undefined` overwrites', async () => {
      const blank = (key: number) =>
        run(async () =>
          Object.assign(await accounts().get(key), { note: undefined, status: undefined }),
        );
      await run(async () => void ((await accounts().get(2)).status = 'paid'));
      await blank(2);
      expect(warnings()).toEqual([expect.stringMatching(/^UNDEFINED_VALUE Account.status /)]);
      await blank(1);
      expect(warnings().slice(1)).toEqual([
        expect.stringMatching(/^UNDEFINED_VALUE Account.note /),
      ]);
      expect(await stored(1)).toMatchObject({ note: null, status: 'new' });
    });

    it('names, once, a field that a reference has not loaded', async () => {
      const { owner, manager } = (await stored(1))!;
      expect([owner!.id, manager!.blocked, owner instanceof Owner]).toEqual([1, true, true]);
      expect([JSON.stringify(owner), structuredClone(owner), { ...owner }]).toEqual([
        '{"id":1}',
        { id: 1 },
        { id: 1 },
      ]);
      expect(warnings()).toEqual([]);
      expect([owner!.blocked, owner!.blocked]).toEqual([undefined, undefined]);
      expect(warnings()).toEqual([expect.stringMatching(/^NOT_LOADED Owner.blocked /)]);
    });

    it('names `clear` in a loop over many tracked aggregates, and not in one that clears', async () => {
      const loop = (from: number, clears: boolean) =>
        run(async (uow) => {
          for (let key = from; key < from + 60; key++) {
            tags().add(new Tag(key));
            await uow.flush();
            if (clears) uow.clear();
          }
        });
      await loop(0, true);
      expect(warnings()).toEqual([]);
      await loop(100, false);
      expect(warnings()).toEqual([expect.stringMatching(/^LARGE_UNIT .*`uow.clear\(\)`/)]);
    });
  });

  describe("with `unloaded: 'throw'`", () => {
    const strict = useStore('memory', { entities, ambit: { unloaded: 'throw' } });

    it('fails a guard on a reference, and still writes through one', async () => {
      const { ambit } = strict;
      const repository = ambit.repository(Account);
      await ambit.run(() => {
        const owner = new Owner();
        ambit.repository(Owner).add(owner);
        repository.add(Object.assign(new Account(1), { owner }));
      });
      const guard = ambit.run(async () => (await repository.get(1)).owner!.blocked);
      expect(await failureOf(guard)).toMatchObject({ code: 'NOT_LOADED', aggregate: 'Owner' });
      const copy = async () =>
        repository.add(Object.assign(new Account(2), { owner: (await repository.get(1)).owner }));
      await ambit.run(() => ambit.run(copy, { propagation: 'nested' }), { retry: 1 });
      expect((await ambit.read(() => repository.get(2))).owner).toEqual({ id: 1 });
    });
  });
}
