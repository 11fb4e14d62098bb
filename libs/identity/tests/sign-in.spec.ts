import { jest } from '@jest/globals';
import { openIdentity } from './identity.js';

describe('SignIn', () => {
  afterEach(() => jest.useRealTimers());

  it('takes the email in any case, and does not count a success', async () => {
    const { join, signIn, holder, attempts } = await openIdentity();
    await join('Ann@Example.com');
    expect(await holder((await signIn(' ANN@example.com')).token)).toMatchObject({
      email: 'ann@example.com',
    });
    expect(attempts.failed).toBe(0);
  });

  it('gives one answer for a wrong password, an unknown email and an unused invitation', async () => {
    const { join, invite, signIn, attempts } = await openIdentity();
    await join('ann@x');
    await invite('bo@x');
    for (const [email, password] of [
      ['ann@x', 'wrong'],
      ['nobody@x', undefined],
      ['bo@x', ''],
    ]) {
      await expect(signIn(email, password)).rejects.toThrow('The email or the password is wrong.');
    }
    expect(attempts.failed).toBe(3);
  });

  it('ends a session after 7 days, and clears it away at the next sign-in', async () => {
    const { ambit, passes, join, signIn, holder } = await openIdentity();
    const { token, expiresAt } = await join('ann@x');
    jest.useFakeTimers({ now: expiresAt, advanceTimers: true });
    expect(await holder(token)).toBeUndefined();
    await signIn('ann@x');
    expect(await ambit.read(() => passes.count())).toBe(1);
  });
});
