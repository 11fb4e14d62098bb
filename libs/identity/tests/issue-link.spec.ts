import { openIdentity } from './identity.js';

const INVALID = { code: 'INVALID_LINK' };

describe('IssueLink', () => {
  it("voids the user's earlier links and invitation, but not their sessions", async () => {
    const { invite, link, choose, holder } = await openIdentity();
    const earlier = [(await invite('ann@x')).token, await link('ann@x')];
    const latest = await link('ann@x');
    for (const token of earlier) await expect(choose(token)).rejects.toMatchObject(INVALID);
    const session = await choose(latest);
    await link('ann@x');
    expect(await holder(session.token)).toEqual(session.user);
  });

  it.each([{ role: 'clerk' }, { disabled: true }])(
    'gives a link that dies for good when its issuer becomes %j',
    async (changes) => {
      const { join, invite, link, choose, change } = await openIdentity();
      const [boss, issuer] = [(await join('a@x', 'admin')).user, (await join('b@x', 'admin')).user];
      const invitation = await invite('c@x', 'admin', issuer.id);
      const tokens = [invitation.token, await link('a@x', issuer.id)];
      await change(boss, issuer, changes);
      await expect(choose(await link('b@x', issuer.id))).rejects.toMatchObject(INVALID);
      await change(boss, issuer, { role: 'admin', disabled: false });
      for (const token of tokens) await expect(choose(token)).rejects.toMatchObject(INVALID);
      expect((await choose(await link('a@x', issuer.id))).user).toEqual(boss);
    },
  );
});
