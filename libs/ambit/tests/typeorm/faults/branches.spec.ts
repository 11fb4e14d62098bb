import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { createAmbit, type Ambit, type Unit } from 'ambit-uow';
import {
  history,
  historyMigrations,
  historyOf,
  idempotency,
  idempotencyMigrations,
  idempotencyOf,
  outbox,
  outboxMigrations,
  outboxOf,
} from 'ambit-uow/outbox';
import { postgres, twoPhaseCommit, twoPhaseMigrations } from 'ambit-uow/typeorm';
import fc from 'fast-check';
import pg from 'pg';
import {
  Account,
  BANK,
  Ledger,
  LEDGER,
  Moved,
  OPENING_STATE,
  Owner,
  Tag,
  TRIGGER,
} from './bank.js';
import {
  ACCOUNTS,
  commands,
  predict,
  type Act,
  type Command,
  type Phase,
} from './branches-model.js';

const CALLS = ['load', 'select', 'count', 'query', 'write', 'generateKeys'];
const STATE = `select
  (select json_object_agg(id, json_build_object('balance', balance, 'visits', visits, 'total', total,
     'entries', (select count(*) from entry where "accountId" = a.id))) from account a where id < 9) as accounts,
  (select coalesce(json_object_agg(id, state), '{}') from tag) as tags`;

class Planned extends Error {}

describeOnServer('branches of one unit, in every order of their awaits, with every plugin', () => {
  let ambit: Ambit;
  let bank: pg.Pool;
  let books: pg.Pool;
  let scheduler: fc.Scheduler | undefined;
  const databases: Awaited<ReturnType<typeof createTestDatabase>>[] = [];
  const delivered: number[] = [];
  const warnings: string[] = [];

  // The scheduler prints what each task gives, and a loaded row leads to every mapping.
  const scheduled = async <T>(promise: Promise<T>) => {
    await scheduler?.schedule(Promise.allSettled([promise]).then(() => undefined));
    return promise;
  };
  const pause = () => scheduled(Promise.resolve());

  /** Lets the scheduler decide when each answer of a database arrives. */
  const answeringOnCue = (database: any) => ({
    ...database,
    async open(...args: unknown[]) {
      const store = await database.open(...args);
      const sessionOf = store.session.bind(store);
      store.session = (options: unknown) => {
        const session = sessionOf(options);
        for (const name of CALLS) {
          const call = session[name].bind(session);
          session[name] = (...values: unknown[]) => scheduled(call(...values));
        }
        return session;
      };
      return store;
    },
  });

  beforeAll(async () => {
    databases.push(await createTestDatabase(), await createTestDatabase());
    const [first, second] = databases.map(({ url }) => url!);
    const migrations = [
      outboxMigrations,
      historyMigrations,
      idempotencyMigrations,
      twoPhaseMigrations,
    ].flat();
    ambit = await createAmbit({
      databases: {
        bank: answeringOnCue(
          postgres({ url: first, entities: BANK, migrations, synchronize: true }),
        ),
        books: answeringOnCue(postgres({ url: second, entities: LEDGER, synchronize: true })),
      },
      plugins: [
        outbox(),
        idempotency(),
        history({ aggregates: [Account] }),
        twoPhaseCommit({ recoverEvery: false }),
      ],
      tenancy: { property: 'tenant', shared: [Owner, Ledger] },
      cache: [{ type: Owner }],
      warnAfter: { singleLoads: false },
      onWarning: ({ message }) => void warnings.push(message),
    });
    outboxOf(ambit).on(Moved, ({ amount }) => void delivered.push(amount), { name: 'moved' });
    [bank, books] = [first, second].map((connectionString) => new pg.Pool({ connectionString }));
    await bank.query(TRIGGER);
  });

  afterAll(async () => {
    await Promise.all([ambit.close({ timeout: 100 }), bank.end(), books.end()]);
    for (const database of databases) await database.drop();
  });

  async function runBranch(acts: Act[], branch: number, uow: Unit) {
    const [accounts, tags] = [ambit.repository(Account), ambit.repository(Tag)];
    let tag = await tags.find(branch);
    let isTagged = tag !== undefined;
    for (const act of acts) {
      await pause();
      if (act.kind === 'move') {
        const account = await accounts.get(act.account, { lock: act.lock });
        expect(account.owner.name).toBe(`owner ${act.account}`);
        await pause();
        account.move(act.amount);
      } else if (act.kind === 'visit') {
        await uow.sql(
          'update account set visits = visits + 1, version = version + 1 where id = $1',
          [act.account],
        );
      } else if (act.kind === 'book') (await ambit.repository(Ledger).get(1)).total += act.amount;
      else if (act.kind === 'flush') await uow.flush();
      else if (act.kind === 'look up') await ambit.lookup(Owner).get(1);
      else if (act.kind === 'query') {
        expect(await accounts.matching((a: any) => a.balance.gte(0).and(a.id.lt(9)))).toHaveLength(
          ACCOUNTS.length,
        );
      } else if (act.kind === 'untag') {
        if (isTagged) tags.remove(tag!);
        isTagged = false;
      } else if (act.kind === 'tag') {
        tag ??= Object.assign(new Tag(), { id: branch });
        if (!isTagged) tags.add(tag);
        if (act.state || !isTagged) tag.state = act.state ?? (tag.state && 'new');
        isTagged = true;
      }
    }
  }

  async function runPhase({ branches, scope, clears }: Phase, uow: Unit) {
    const together = async () => {
      await Promise.all(branches.map((acts, branch) => runBranch(acts, branch, uow)));
      if (scope === 'failed savepoint') throw new Planned();
    };
    await ambit
      .run(together, { propagation: scope === 'plain' ? 'required' : 'nested' })
      .catch((error) => {
        if (!(error instanceof Planned)) throw error;
      });
    if (clears) await uow.flush().then(() => uow.clear());
  }

  /** Gives why attempts failed, and the accounts as a last load in the unit showed them. */
  async function runCommand({ phases, attaches, meetsRival, isRepeated }: Command) {
    const accounts = ambit.repository(Account);
    const handedIn = attaches ? await ambit.run(() => accounts.get(1)) : undefined;
    const failures: unknown[] = [];
    const work = async (uow: Unit) => {
      uow.afterRollback(({ message }: any) => failures.push(message));
      if (handedIn) uow.attach(handedIn);
      await accounts.get(9, { lock: 'optimistic' });
      if (failures.length === 0 && meetsRival)
        await bank.query('update account set version = version + 1 where id = 9');
      for (const phase of phases) await runPhase(phase, uow);
      await uow.flush();
      const seen = await accounts.getMany(ACCOUNTS);
      return Object.fromEntries(
        seen.map(({ id, balance, visits, total, entries }) => [
          id,
          { balance, visits, total, entries: entries.length },
        ]),
      );
    };
    const request = { key: crypto.randomUUID(), payload: {} };
    const send = () => idempotencyOf(ambit).run(request, work, { retry: { retries: 2, delay: 0 } });
    const seen = await send();
    const outcome = { failures: [...failures], seen };
    if (isRepeated) expect(await send()).toEqual(seen);
    return outcome;
  }

  it('commit each edit, statement, event and history entry exactly once', async () => {
    const inTenant = <T>(work: () => Promise<T>) => ambit.request(work, { tenant: 'acme' });
    const property = fc.asyncProperty(commands, fc.scheduler(), async (command, order) => {
      await bank.query(OPENING_STATE);
      await books.query('delete from ledger; insert into ledger values (1, 0)');
      delivered.length = 0;
      scheduler = order;
      const { failures, seen } = await order
        .waitFor(inTenant(() => runCommand(command)))
        .finally(() => (scheduler = undefined));
      await outboxOf(ambit).drain();

      const expected = predict(command.phases);
      const [stored] = (await bank.query(STATE)).rows;
      const [{ total: ledger }] = (await books.query('select total from ledger')).rows;
      expect({ ...stored, ledger, moves: delivered.toSorted() }).toEqual(expected);
      expect(failures).toEqual(command.meetsRival ? [expect.stringMatching(/^Account 9 /)] : []);
      expect([seen, warnings]).toEqual([expected.accounts, []]);
      for (const id of ACCOUNTS) {
        const entries = await inTenant(() => historyOf(ambit).of(Account, id));
        expect(entries).toHaveLength(Math.min(1, expected.accounts[id].entries));
      }
    });
    await fc.assert(property, { seed: 20_261_225, numRuns: 40 });
  }, 120_000);
});
