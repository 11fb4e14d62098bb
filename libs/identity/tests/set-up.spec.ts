import { openIdentity } from './identity.js';

describe('SetUp', () => {
  it('makes one admin, whichever link is used, and then offers no more', async () => {
    const { offerSetup, setUp, holder } = await openIdentity();
    const [first, second] = [await offerSetup(), await offerSetup()];
    expect(await holder((await setUp(second)).token)).toMatchObject({ role: 'admin' });
    for (const token of [first, second])
      await expect(setUp(token)).rejects.toThrow('already set up');
    expect(await offerSetup()).toBeUndefined();
  });

  it('refuses a token that was never offered', async () => {
    const { offerSetup, setUp } = await openIdentity();
    await offerSetup();
    await expect(setUp('')).rejects.toMatchObject({ code: 'INVALID_LINK' });
  });

  it('keeps the link good when the password is too short', async () => {
    const { offerSetup, setUp } = await openIdentity();
    const token = await offerSetup();
    await expect(setUp(token, 'short')).rejects.toMatchObject({ code: 'WEAK_PASSWORD' });
    expect((await setUp(token)).user.email).toBe('a@x');
  });
});
