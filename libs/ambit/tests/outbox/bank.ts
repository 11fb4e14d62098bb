import { setTimeout as sleep } from 'node:timers/promises';
import { openStore, sqlKind, type StoreKind, type TestStore } from '@ambit/testing/stores';
import { AggregateRoot } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';
import {
  history,
  historyMigrations,
  idempotency,
  idempotencyMigrations,
  outbox,
  outboxMigrations,
  outboxOf,
} from 'ambit-uow/outbox';

export class Deposited {
  constructor(
    readonly accountId: string,
    readonly amount: number,
  ) {}
}

export class Card {
  constructor(
    public id: string,
    public label: string,
    public pin: string,
  ) {}
}

export class Account extends AggregateRoot {
  declare version: number;
  balance = 0;
  password = 'hunter2';
  cards: Card[] = [];

  constructor(public id: string) {
    super();
  }

  deposit(amount: number): void {
    this.balance += amount;
    this.record(new Deposited(this.id, amount));
  }
}

/** The database gives its key. */
export class Ticket extends AggregateRoot {
  declare id: number;

  constructor(public subject: string) {
    super();
    this.record(new Deposited('ticket', 0));
  }
}

const text = { type: 'text' } as const;

export const entities = [
  new EntitySchema<Account>({
    name: 'Account',
    target: Account,
    tableName: 'accounts',
    columns: {
      id: { ...text, primary: true },
      balance: { type: 'integer' },
      password: text,
      version: { type: 'integer', version: true },
    },
    relations: {
      cards: { type: 'one-to-many', target: 'Card', inverseSide: 'account', cascade: true },
    },
  }),
  new EntitySchema<Card & { account: Account }>({
    name: 'Card',
    target: Card,
    tableName: 'cards',
    columns: { id: { ...text, primary: true }, label: text, pin: text },
    relations: {
      account: { type: 'many-to-one', target: 'Account', inverseSide: 'cards', nullable: false },
    },
  }),
  new EntitySchema<Ticket>({
    name: 'Ticket',
    target: Ticket,
    tableName: 'tickets',
    columns: { id: { type: 'integer', primary: true, generated: 'increment' }, subject: text },
  }),
];

export const schema = {
  entities,
  synchronize: true,
  migrations: [...outboxMigrations, ...idempotencyMigrations, ...historyMigrations],
};

export const plugins = [
  outbox(),
  idempotency(),
  history({
    aggregates: [Account, Ticket],
    secrets: ['Account.password', 'Card.pin'],
    when: ({ name }) => name !== 'Import',
  }),
];

/** One bank for the enclosing `describe`. A handler lasts one test, unlike a real one. */
export function useBank(kind: StoreKind = sqlKind, options = {}) {
  const handlers = new Map<string, (...args: any[]) => unknown>();
  const workers: { stop(): Promise<void> }[] = [];
  let store: TestStore;
  beforeAll(
    async () =>
      void (store = await openStore(kind, {
        ...schema,
        proxy: true,
        ambit: { plugins },
        ...options,
      })),
  );
  beforeEach(async () => {
    await store.reset();
    await store.ambit.run(() => ['a', 'b'].forEach((id) => bank.accounts.add(new Account(id))));
    await store.sql('delete from ambit.history');
  });
  afterEach(async () => {
    await Promise.all(workers.splice(0).map((worker) => worker.stop()));
    handlers.clear();
  });
  afterAll(() => store?.close());
  const bank = {
    get db() {
      return store;
    },
    get ambit() {
      return store.ambit;
    },
    get outbox() {
      return outboxOf(store.ambit);
    },
    get accounts() {
      return store.ambit.repository(Account);
    },
    /** A handler to register once, which does what `when(name, …)` last said. */
    slot:
      (name: string) =>
      (...args: unknown[]) =>
        handlers.get(name)?.(...args),
    when: (name: string, handler: (...args: any[]) => unknown) => void handlers.set(name, handler),
    deposit: (id: string, amount: number) =>
      store.ambit.run(async () => (await bank.accounts.get(id)).deposit(amount), { retry: 50 }),
    balance: async (id: string): Promise<number> =>
      (await store.sql('select balance from accounts where id = $1', [id]))[0].balance,
    work: async (options = {}) => {
      const worker = await bank.outbox.work({ pollInterval: 20, ...options });
      workers.push(worker);
      return worker;
    },
    /** Makes every waiting job due. */
    skipAhead: () => store.sql('update graphile_worker._private_jobs set run_at = now()'),
    emptied: () =>
      until(async () => (await store.sql('select from graphile_worker.jobs')).length === 0),
  };
  return bank;
}

export async function until(condition: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 45_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${condition}`);
  }
}
