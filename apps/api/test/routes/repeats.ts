import { addProduct, PASSWORD, type TestDesk } from '../desk.js';

export function describeRepeats(desk: TestDesk) {
  const newKey = () => ({ 'Idempotency-Key': crypto.randomUUID() });

  describe('a request with an Idempotency-Key', () => {
    it('places one order when its copies race, even for the last of the stock', async () => {
      const [tea, key] = [await addProduct(desk, 2), newKey()];
      const order = { newCustomer: { name: 'Keyed Deli' }, lines: tea.lines(2) };
      const answers = await Promise.all(
        Array.from({ length: 6 }, () => desk.clerk.post('/v1/orders', order, key)),
      );
      expect(answers.map(({ status, body }) => [status, body.id])).toEqual(
        Array(6).fill([201, answers[0].body.id]),
      );
      expect((await desk.viewer.read('/v1/customers?q=Keyed')).items).toHaveLength(1);
    });

    it('succeeds again, although its If-Match is stale by then', async () => {
      const tea = await addProduct(desk);
      const { body } = await desk.clerk.post('/v1/orders', {
        customerId: 'DEMO-CAFE',
        lines: tea.lines(1),
      });
      const changes = [
        ['PUT', 'lines', { lines: tea.lines(3) }],
        ['POST', 'confirm'],
        ['POST', 'cancel'],
      ];
      for (const [index, [method, action, request]] of changes.entries()) {
        const headers = { ...newKey(), 'If-Match': `"${index + 1}"` };
        const send = () =>
          desk.clerk.send(method, `/v1/orders/${body.id}/${action}`, request, headers);
        expect([(await send()).body.version, (await send()).body.version]).toEqual([
          index + 2,
          index + 2,
        ]);
      }
      expect(await tea.stock()).toBe(10);
    });

    it('changes a user once, and only the version that it names', async () => {
      const { user } = await desk.join('edited', 'viewer');
      const change = (changes, headers?) =>
        desk.admin.send('PATCH', `/v1/users/${user.id}`, changes, headers);
      const headers = { ...newKey(), 'If-Match': '"2"' };
      for (let round = 0; round < 2; round++) {
        expect((await change({ disabled: true }, headers)).headers.get('ETag')).toBe('"3"');
      }
      expect((await change({ name: 'late' }, { 'If-Match': '"2"' })).body).toMatchObject({
        status: 412,
        current: { name: 'edited', disabled: true, version: 3 },
      });
      expect((await change({ name: 'blind' })).body).toMatchObject({ name: 'blind', version: 4 });
    });

    it('invites one user, with a fresh link each time, and stores no link', async () => {
      const key = newKey();
      const invite = async (role) =>
        (await desk.admin.post('/v1/users', { email: 'once@example.com', name: 'Once', role }, key))
          .body;
      const [first, second] = [await invite('clerk'), await invite('clerk')];
      expect(second.user).toEqual(first.user);
      expect((await invite('admin')).code).toBe('EMAIL_TAKEN');

      const tokens = [first, second].map(({ link }) => link.split('#')[1]);
      const stored = await desk.server.desk.ambit.read((uow) =>
        uow.sql('select result from ambit.idempotency_keys'),
      );
      for (const token of tokens) expect(JSON.stringify(stored)).not.toContain(token);
      const choose = async (token) =>
        (await desk.nobody.post('/v1/password', { token, password: PASSWORD })).status;
      expect([await choose(tokens[0]), await choose(tokens[1])]).toEqual([410, 201]);
    });

    it('counts once for each user, and is refused with another request', async () => {
      const [tea, key] = [await addProduct(desk), newKey()];
      const restock = (as, quantity) =>
        as.post(`/v1/products/${tea.id}/restock`, { quantity }, key);
      for (const as of [desk.clerk, desk.clerk, desk.admin]) await restock(as, 5);
      expect((await restock(desk.clerk, 6)).body).toMatchObject({
        status: 422,
        code: 'KEY_REUSED',
      });
      expect(await tea.stock()).toBe(20);
    });

    it('is refused for an order under another version, whose tax differs', async () => {
      const [tea, key] = [await addProduct(desk), newKey()];
      const order = { customerId: 'DEMO-CAFE', lines: tea.lines(1) };
      await desk.clerk.post('/v1/orders', order, key);
      expect((await desk.clerk.post('/v2/orders', order, key)).body.code).toBe('KEY_REUSED');
      expect(await tea.stock()).toBe(9);
    });

    it('can be sent again after it failed', async () => {
      const [tea, key] = [await addProduct(desk, 0), newKey()];
      const place = () =>
        desk.clerk.post('/v1/orders', { customerId: 'DEMO-CAFE', lines: tea.lines(1) }, key);
      expect((await place()).status).toBe(409);
      await desk.clerk.post(`/v1/products/${tea.id}/restock`, { quantity: 1 });
      expect((await place()).status).toBe(201);
    });

    it.each([
      [0, 400],
      [200, 200],
      [201, 400],
    ])('of %d characters gets %d', async (length, status) => {
      const headers = { 'Idempotency-Key': 'k'.repeat(length) };
      expect(
        (await desk.clerk.post('/v1/products/DEMO-TEA/restock', { quantity: 1 }, headers)).status,
      ).toBe(status);
    });
  });
}
