import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { failureOf, gate, openStore, useStore, waitForLock } from '@ambit/testing/stores';
import { itOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { Account, entities } from './bank.js';

const db = useStore('memory', { entities });

describe('close', () => {
  it('refuses new work, and lets a running request finish all of its units', async () => {
    const { ambit } = db;
    const proceed = gate();
    const running = ambit.request(async () => {
      await proceed.opened;
      await ambit.run(() => ambit.repository(Account).add(new Account('a', 3)));
      return ambit.read(() => ambit.repository(Account).get('a'));
    });
    const closing = ambit.close();
    for (const work of [ambit.run(() => 1), ambit.read(() => 1), ambit.request(() => 1)])
      expect((await failureOf(work)).code).toBe('CLOSED');
    proceed.open();
    expect((await running).balance).toBe(3);
    await closing;
    expect(db.warnings).toEqual([]);
  });

  it('refuses to wait for the request that calls it', async () => {
    expect((await failureOf(db.ambit.request(() => db.ambit.close()))).code).toBe('SCOPE_BUSY');
  });

  it("interrupts at its deadline, and disposes of a stuck request's resources", async () => {
    const log: string[] = [];
    const never = new Promise(() => undefined);
    const unit = failureOf(
      db.ambit.run((uow) => (uow.afterRollback(() => log.push('undone')), never)),
    );
    void db.ambit.request(
      (request) => (request.use({ create: () => 1, dispose: () => log.push('disposed') }), never),
    );
    await db.ambit.close({ timeout: 0 });
    expect((await unit).message).toContain('time-out of `close`');
    expect(log.sort()).toEqual(['disposed', 'undone']);
    expect(db.warnings).toMatchObject([{ code: 'TIMEOUT' }]);
  });

  itOnServer('cancels a commit that waits on a lock, so that it is never written', async () => {
    const holder = await openStore('postgres', { entities });
    const ambit = await createAmbit({
      databases: { main: postgres({ url: holder.url, entities }) },
      onWarning() {},
    });
    await holder.sql("insert into accounts values ('a', 0)");
    const lock = holder.ambit.open();
    await lock.run((uow) => uow.sql('select from accounts for update'));
    const stuck = failureOf(
      ambit.run(async () => (await ambit.repository(Account).get('a')).deposit(1)),
    );
    await waitForLock(holder);
    await ambit.close({ timeout: 0 });
    await lock.rollback();
    expect((await stuck).code).toBe('TIMEOUT');
    expect(await holder.sql('select balance from accounts for update')).toEqual([{ balance: 0 }]);
    await holder.close();
  });
});

describe('an open unit that is never finished', () => {
  it('is reported at close, with where it was opened', async () => {
    const startWizard = () => db.ambit.open();
    const kept = startWizard();
    await db.ambit.open().commit();
    await db.ambit.close();
    expect(db.warnings).toMatchObject([
      { code: 'UNFINISHED_UNIT', message: expect.stringContaining('startWizard') },
    ]);
    expect((await failureOf(kept.commit())).code).toBe('SCOPE_ENDED');
  });

  it('is reported and rolled back once its owner has dropped it, and not before', () => {
    const script = fileURLToPath(new URL('drop-unit.ts', import.meta.url));
    const output = execFileSync(process.execPath, ['--expose-gc', '--import=tsx', script]);
    expect(String(output)).toBe(
      'A unit from `ambit.open()` was dropped by its owner\n{ disposed: true }\n',
    );
  });
});
