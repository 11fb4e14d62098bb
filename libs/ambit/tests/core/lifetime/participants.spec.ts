import { failureOf, sqlKind, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { Account, entities } from './bank.js';

let log: string[];
beforeEach(() => void (log = []));

const participant = (name: string, more: object = {}) => ({
  prepare: () => log.push(`prepare ${name}`),
  commit: () => log.push(`commit ${name}`),
  rollback: () => log.push(`rollback ${name}`),
  ...more,
});
const fail = () => Promise.reject(new Error('disk full'));

describe('a participant', () => {
  const db = useStore(sqlKind, { entities });
  const stored = async () => (await db.sql('select from accounts')).length;
  const addWith = (...participants: object[]) =>
    db.ambit.run((uow) => {
      db.ambit.repository(Account).add(new Account('a'));
      uow.afterCommit(() => log.push('hook'));
      for (const one of participants) uow.enlist(one);
    });

  it('prepares before the database commits, and commits after it, once', async () => {
    const look = async () => log.push(`${await stored()} stored`);
    const a = participant('a');
    await addWith(a, { prepare: look, commit: look }, a);
    expect(log).toEqual(['prepare a', '0 stored', 'commit a', '1 stored', 'hook']);
  });

  it('rolls everything back, in reverse, if it cannot prepare', async () => {
    await expect(
      addWith(participant('a'), participant('b', { prepare: fail }), participant('c')),
    ).rejects.toThrow('disk full');
    expect(log).toEqual(['prepare a', 'rollback c', 'rollback b', 'rollback a']);
    expect(await stored()).toBe(0);
  });

  it('rolls back if the database refuses the commit', async () => {
    await addWith();
    log = [];
    expect((await failureOf(addWith(participant('a')))).code).toBe('CONSTRAINT');
    expect(log).toEqual(['prepare a', 'rollback a']);
  });

  it('is reported if it cannot commit, and the others still do', async () => {
    await addWith(participant('a', { commit: fail }), participant('b'));
    expect(log).toContain('commit b');
    expect([db.warnings[0].code, await stored()]).toEqual(['PARTICIPANT_FAILED', 1]);
  });

  it('rolls back with the savepoint that enlisted it', async () => {
    await db.ambit.run(async (uow) => {
      uow.enlist(participant('outer'));
      await failureOf(
        db.ambit.run(() => (uow.enlist(participant('inner')), fail()), { propagation: 'nested' }),
      );
    });
    expect(log).toEqual(['rollback inner', 'prepare outer', 'commit outer']);
  });

  it('is told of an abort while it prepares', async () => {
    const abort = new AbortController();
    const prepare = (signal: AbortSignal) => (
      abort.abort(),
      log.push(`aborted: ${signal.aborted}`)
    );
    const work = db.ambit.run((uow) => uow.enlist(participant('a', { prepare })), {
      signal: abort.signal,
    });
    expect((await failureOf(work)).code).toBe('TIMEOUT');
    expect(log).toEqual(['aborted: true', 'rollback a']);
  });

  it('must have a step', () =>
    expect(addWith({ comit: fail })).rejects.toMatchObject({ code: 'INVALID_OPTION' }));
});

describeOnServer('a participant of a unit whose outcome is unknown', () => {
  const db = useStore('postgres', { entities, proxy: true });

  it('is left prepared', async () => {
    void db.proxy.cutOn({ from: 'server', match: 'COMMIT' }).then(() => db.proxy.close());
    const work = db.ambit.run((uow) => {
      db.ambit.repository(Account).add(new Account('a'));
      uow.enlist(participant('a'));
    });
    expect((await failureOf(work)).code).toBe('COMMIT_UNKNOWN');
    expect(log).toEqual(['prepare a']);
  });
});
