import { openIdentity } from './identity.js';

describe('InviteUser', () => {
  it('adds a user with no password, and refuses the same email in another case', async () => {
    const { invite } = await openIdentity();
    expect((await invite('ann@x')).user).toMatchObject({ role: 'clerk', hasPassword: false });
    await expect(invite('ANN@x')).rejects.toMatchObject({ code: 'EMAIL_TAKEN' });
  });
});
