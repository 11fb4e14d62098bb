import { addProduct, type TestDesk } from '../desk.js';

export function describeCorrections(desk: TestDesk) {
  const patch = (route, body, version, headers = {}) =>
    desk.clerk.send('PATCH', `/v2${route}`, body, { 'If-Match': `"${version}"`, ...headers });
  const place = async (lines, address = {}, rest = {}) =>
    (
      await desk.clerk.post('/v2/orders', {
        newCustomer: { name: 'Deli', phone: '1', address },
        lines,
        ...rest,
      })
    ).body;
  const amend = async (id, lines) =>
    (await desk.clerk.send('PUT', `/v2/orders/${id}/lines`, { lines }, { 'If-Match': '*' })).body;
  const editsOf = async (route) =>
    (await desk.viewer.read(`/v2${route}/edits`)).items.map(({ user, command, changes }) => [
      user,
      command,
      changes[0].fields,
    ]);

  describe('a corrected product', () => {
    it('changes only what was sent, once, with history, and leaves its orders', async () => {
      const tea = await addProduct(desk);
      const order = await place(tea.lines(3));
      const route = `/products/${tea.id}`;
      const send = () =>
        patch(route, { unitPrice: '5', stock: 4 }, 2, { 'Idempotency-Key': tea.id });
      for (const { body, headers } of [await send(), await send()]) {
        expect(body).toMatchObject({ name: 'Tea', unitPrice: '5.00', stock: 4, version: 3 });
        expect(headers.get('ETag')).toBe('"3"');
      }
      expect(await editsOf(route)).toEqual([
        [
          'clerk',
          'CorrectProduct',
          { unitPrice: { from: '4.50', to: '5.00' }, stock: { from: 7, to: 4 } },
        ],
        ['clerk', 'PlaceOrder', { stock: { from: 10, to: 7 } }],
        ['clerk', 'AddProduct', expect.anything()],
      ]);
      expect(await desk.viewer.read(`/v2/orders/${order.id}`)).toEqual(order);
    });

    it('has a history that leaves out orders on request, page by page', async () => {
      const tea = await addProduct(desk);
      await patch(`/products/${tea.id}`, { unitPrice: '5' }, 1);
      await place(tea.lines(1));
      await desk.clerk.post(`/v2/products/${tea.id}/restock`, { quantity: 1 });
      await place(tea.lines(1));
      const route = `/v2/products/${tea.id}/edits?withoutOrders=true&limit=2`;
      const first = await desk.viewer.read(route);
      const last = await desk.viewer.read(`${route}&after=${first.next}`);
      expect([first, last].map(({ items }) => items.map(({ command }) => command))).toEqual([
        ['Restock', 'CorrectProduct'],
        ['AddProduct'],
      ]);
    });

    it('never overwrites a reservation that the count did not see', async () => {
      const tea = await addProduct(desk);
      await place(tea.lines(3));
      const { status, body } = await patch(`/products/${tea.id}`, { stock: 12 }, 1);
      expect([status, body.current.stock]).toEqual([412, 7]);
      const blind = await desk.clerk.send('PATCH', `/v2/products/${tea.id}`, { stock: 12 });
      expect([blind.status, await tea.stock()]).toEqual([428, 7]);
    });

    it.each([
      [{ unitPrice: '-1' }, 422],
      [{ stock: -1 }, 400],
      [{ name: ' ' }, 400],
      [{ id: 'OTHER' }, 400],
    ])('refuses %j', async (changes, status) => {
      const { id } = await addProduct(desk);
      expect((await patch(`/products/${id}`, changes, 1)).status).toBe(status);
    });

    it('stops an order or an amendment that saw the old price', async () => {
      const [tea, jam] = [await addProduct(desk), await addProduct(desk)];
      const at = (product, expectedPrice) => [
        { productId: product.id, quantity: 1, expectedPrice },
      ];
      const { id } = await place(at(tea, '4.5'));
      for (const product of [tea, jam])
        await patch(`/products/${product.id}`, { unitPrice: '6' }, 0, { 'If-Match': '*' });
      const both = [...at(tea, '4.50'), ...at(jam, '4.50')];
      const now = (product) => ({ productId: product.id, unitPrice: '6.00' });
      expect(await place(both)).toMatchObject({
        code: 'PRICE_CHANGED',
        prices: [now(tea), now(jam)],
      });
      expect(await amend(id, both)).toMatchObject({ status: 409, prices: [now(jam)] });
      expect([await tea.stock(), await jam.stock()]).toEqual([9, 10]);
    });
  });

  describe('a corrected customer', () => {
    it('changes only what was sent, with history, and refuses a stale version', async () => {
      const { lines } = await addProduct(desk);
      const { customerId } = await place(lines(1), {
        city: 'Bonn',
        region: 'X',
        country: 'Germny',
      });
      const route = `/customers/${customerId}`;
      expect((await patch(route, { address: { region: null } }, 1)).body).toMatchObject({
        phone: '1',
        address: { city: 'Bonn', region: null, country: 'Germny' },
      });
      expect((await patch(route, { name: 'Late' }, 1)).status).toBe(412);
      expect((await patch(route, { address: { country: 'Narnia' } }, 2)).body.code).toBe(
        'UNKNOWN_COUNTRY',
      );
      await patch(route, { address: { country: 'deutschland' } }, 2);
      expect((await editsOf(route))[0]).toEqual([
        'clerk',
        'CorrectCustomer',
        { 'address.country': { from: 'Germny', to: 'Germany' } },
      ]);
    });

    it('gives an open order the new address and its tax only when asked', async () => {
      const order = await place((await addProduct(desk)).lines(2), { country: 'Germny' });
      const route = `/v2/orders/${order.id}`;
      await patch(
        `/customers/${order.customerId}`,
        { address: { city: 'Bonn', country: 'DE' } },
        1,
      );
      expect(await desk.viewer.read(route)).toEqual(order);
      expect((await desk.clerk.post(`${route}/readdress`)).body).toMatchObject({
        shipTo: { city: 'Bonn', country: 'Germany' },
        tax: '1.71',
        taxWarning: null,
      });
      await patch(`/customers/${order.customerId}`, { address: { city: 'Köln' } }, 2);
      const untaxed = await desk.clerk.post(`/v1/orders/${order.id}/readdress`);
      expect(untaxed.body).toMatchObject({ shipTo: { city: 'Köln' }, tax: '1.71' });
      await desk.clerk.post(`${route}/cancel`);
      expect((await desk.clerk.post(`${route}/readdress`)).body.code).toBe('ORDER_CLOSED');
    });
  });

  describe('the tax', () => {
    it.each([
      ['England', '0.2', null],
      ['Deutschland', '0.19', null],
      ['Peru', '0', null],
      ['Narnia', '0', expect.stringContaining('"Narnia" is not a country')],
      ['', '0', expect.stringContaining('no country')],
    ])('for %j is %s, and is never silently unknown', async (country, taxRate, taxWarning) => {
      const order = await place((await addProduct(desk)).lines(1), { country });
      expect(order).toMatchObject({ country: country || null, taxRate, taxWarning });
      expect(await desk.viewer.read(`/v2/tax?country=${country}`)).toMatchObject({
        taxRate,
        taxWarning,
      });
      expect((await desk.viewer.read(`/v1/tax?country=${country}`)).taxRate).toBe('0');
    });

    it('must be the one that the caller saw', async () => {
      const { lines } = await addProduct(desk);
      const send = (taxRate) => place(lines(1), { country: 'UK' }, { expectedTaxRate: taxRate });
      expect(await send('0')).toMatchObject({ status: 409, code: 'TAX_CHANGED', taxRate: '0.2' });
      expect((await send('0.20')).status).toBe('placed');
    });
  });

  describe('a lack of stock', () => {
    it("names every short line, in the order's own numbers", async () => {
      const [tea, jam, oil] = [
        await addProduct(desk, 7),
        await addProduct(desk, 1, { name: 'Jam' }),
        await addProduct(desk),
      ];
      const { id } = await place(tea.lines(2));
      const refusal = await amend(id, [...tea.lines(10), ...oil.lines(1), ...jam.lines(2)]);
      expect(refusal.detail).toBe(
        `Not enough stock of Tea (product ${tea.id}): 10 requested, 7 available, counting the 2 that this order holds. ` +
          `Not enough stock of Jam (product ${jam.id}): 2 requested, 1 available.`,
      );
      expect(refusal.shortages).toMatchObject([
        { productId: tea.id, requested: 10, available: 7 },
        { productId: jam.id, requested: 2, available: 1 },
      ]);
    });
  });
}
