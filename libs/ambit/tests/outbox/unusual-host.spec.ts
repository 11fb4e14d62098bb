import { typesWith, UNUSUAL_SETTINGS } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { historyOf, idempotencyOf } from 'ambit-uow/outbox';
import pg from 'pg';
import { Account, Deposited, useBank } from './bank.js';

const { BOOL, JSON: JSON_TEXT, JSONB, INT8, TIMESTAMPTZ } = pg.types.builtins;
const asText = Object.fromEntries([JSON_TEXT, JSONB, TIMESTAMPTZ].map((oid) => [oid, String]));
const types = typesWith({ ...asText, [INT8]: BigInt, [BOOL]: (text) => Number(text === 't') });

describeOnServer('on a server and a pool with formats of their own', () => {
  const bank = useBank('postgres', { settings: UNUSUAL_SETTINGS, connection: { types } });
  const isRecent = (date: Date) => Math.abs(Date.now() - date.getTime()) < 600_000;
  beforeAll(() => bank.outbox.on(Deposited, bank.slot('deposit'), { name: 'deposit', retries: 0 }));

  it('a message is delivered, and its dead letter is read', async () => {
    bank.when('deposit', ({ amount }: any) => Promise.reject(new Error(`Not ${amount}.`)));
    await bank.deposit('a', 3);
    await bank.outbox.drain();
    const [letter] = await bank.outbox.deadLetters();
    expect(letter).toMatchObject({ error: 'Not 3.', data: { amount: 3 }, attempts: 1 });
    expect(isRecent(letter.failedAt)).toBe(true);
  });

  it('history has its time and its values', async () => {
    await bank.deposit('a', 3);
    const [{ at, changes }] = await historyOf(bank.ambit).of(Account, 'a');
    expect(changes[0].fields).toEqual({ balance: { from: 0, to: 3 } });
    expect(isRecent(at)).toBe(true);
  });

  it('a repeated command gets its stored result', async () => {
    const run = (result) => idempotencyOf(bank.ambit).run({ key: 'k', payload: 1 }, () => result);
    await run({ first: true });
    expect(await run({ first: false })).toEqual({ first: true });
  });
});
