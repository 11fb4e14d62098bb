import { openIdentity } from './identity.js';

describe('ChoosePassword', () => {
  it("ends the user's other sessions and links, and the old password", async () => {
    const { join, link, choose, holder, signIn } = await openIdentity();
    const old = await join('ann@x');
    const [spare, used] = [await link('ann@x'), await link('ann@x')];
    const fresh = await choose(used, 'another password');
    expect([await holder(old.token), await holder(fresh.token)]).toEqual([undefined, old.user]);
    for (const token of [used, spare]) await expect(choose(token)).rejects.toThrow('used already');
    await expect(signIn('ann@x')).rejects.toMatchObject({ code: 'WRONG_PASSWORD' });
  });

  it('works once, even when the link is used twice at the same moment', async () => {
    const { invite, choose } = await openIdentity();
    const { token } = await invite('ann@x');
    const outcomes = await Promise.allSettled([choose(token), choose(token)]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  });

  it('does not mix up links and sessions', async () => {
    const { join, link, choose, holder } = await openIdentity();
    const session = await join('ann@x');
    expect(await holder(await link('ann@x'))).toBeUndefined();
    await expect(choose(session.token)).rejects.toMatchObject({ code: 'INVALID_LINK' });
  });
});
