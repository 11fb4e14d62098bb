import { openIdentity } from './identity.js';

describe('ChangeUser', () => {
  it('gives a new role to the sessions that are open', async () => {
    const { join, change, holder } = await openIdentity();
    const [admin, clerk] = [await join('a@x', 'admin'), await join('c@x')];
    await change(admin.user, clerk.user, { role: 'viewer' });
    expect(await holder(clerk.token)).toMatchObject({ role: 'viewer', name: 'c@x' });
  });

  it('ends the sessions of a disabled user for good', async () => {
    const { join, change, holder, signIn } = await openIdentity();
    const [admin, clerk] = [await join('a@x', 'admin'), await join('c@x')];
    await change(admin.user, clerk.user, { disabled: true });
    await expect(signIn('c@x')).rejects.toMatchObject({ code: 'WRONG_PASSWORD' });
    await change(admin.user, clerk.user, { disabled: false });
    expect(await holder(clerk.token)).toBeUndefined();
    expect((await signIn('c@x')).user).toEqual(clerk.user);
  });

  it.each([{ role: 'clerk' }, { disabled: true }])('refuses %j for oneself', async (changes) => {
    const { join, change } = await openIdentity();
    const { user } = await join('a@x', 'admin');
    await expect(change(user, user, changes)).rejects.toMatchObject({ code: 'OWN_ACCOUNT' });
  });

  it('leaves an admin when two demote each other at the same moment', async () => {
    const { join, change, holder } = await openIdentity();
    const [a, b] = [await join('a@x', 'admin'), await join('b@x', 'admin')];
    await Promise.allSettled([
      change(a.user, b.user, { role: 'clerk' }),
      change(b.user, a.user, { role: 'clerk' }),
    ]);
    expect([(await holder(a.token)).role, (await holder(b.token)).role].sort()).toEqual([
      'admin',
      'clerk',
    ]);
  });
});
