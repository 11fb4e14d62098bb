import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { addProduct, eventually, type TestDesk } from '../desk.js';

export function describeOrders(desk: TestDesk) {
  const place = async (lines, version = 'v1') =>
    (await desk.clerk.post(`/${version}/orders`, { customerId: 'DEMO-CAFE', lines })).body;
  const amend = (id, lines, tag?) =>
    desk.clerk.send('PUT', `/v1/orders/${id}/lines`, { lines }, tag && { 'If-Match': tag });
  const shipment = (id) => desk.viewer.read(`/v1/orders/${id}/shipment`);

  describe('an order', () => {
    it('commits with its new customer and its stock', async () => {
      const tea = await addProduct(desk);
      const newCustomer = { name: 'New Deli', phone: '', address: { country: 'Peru' } };
      const { status, headers, body } = await desk.clerk.post('/v1/orders', {
        newCustomer,
        lines: tea.lines(3),
      });
      expect([status, headers.get('ETag'), await tea.stock()]).toEqual([201, '"1"', 7]);
      expect(JSON.parse(headers.get('Desk-Commit'))).toEqual({
        rows: { Customer: 1, Order: 1, OrderLine: 1, Product: 1 },
        roundTrips: 2,
        attempts: 1,
        operation: expect.any(Number),
      });
      expect(await desk.viewer.read(headers.get('Location'))).toEqual(body);
      expect(await desk.viewer.read(`/v1/customers/${body.customerId}`)).toMatchObject({
        name: 'New Deli',
        phone: null,
      });
    });

    it('leaves no customer behind when a line is out of stock', async () => {
      const tea = await addProduct(desk);
      const { status, body } = await desk.clerk.post('/v1/orders', {
        newCustomer: { name: 'Never Added' },
        lines: [...tea.lines(1), { productId: 'DEMO-SAFFRON', quantity: 1 }],
      });
      expect({ status, ...body }).toMatchObject({
        status: 409,
        code: 'OUT_OF_STOCK',
        available: 0,
      });
      expect((await desk.viewer.read('/v1/customers?q=never+added')).items).toEqual([]);
      expect(await tea.stock()).toBe(10);
    });

    it('is taxed by the version that placed it, also when both are busy at once', async () => {
      const tea = await addProduct(desk, 100);
      const versions = Array.from({ length: 12 }, (_, index) => `v${1 + (index % 2)}`);
      const orders = await Promise.all(versions.map((version) => place(tea.lines(1), version)));
      expect(orders.map(({ totalWithTax }) => totalWithTax)).toEqual(
        versions.map((version) => (version === 'v2' ? '5.40' : '4.50')),
      );
      expect((await amend(orders[1].id, tea.lines(2), '"1"')).body.tax).toBe('1.80');
    });

    it('never oversells, however many ask at once', async () => {
      const tea = await addProduct(desk, 5);
      const answers = await Promise.all(Array.from({ length: 15 }, () => place(tea.lines(1))));
      expect(answers.filter(({ id }) => id)).toHaveLength(5);
      expect(answers.filter(({ code }) => code === 'OUT_OF_STOCK')).toHaveLength(10);
      expect(await tea.stock()).toBe(0);
    });

    it('takes one of two edits of the same version, and shows the other what changed', async () => {
      const tea = await addProduct(desk);
      const { id } = await place(tea.lines(1));
      const answers = await Promise.all([
        amend(id, tea.lines(2), '"1"'),
        amend(id, tea.lines(3), '"1"'),
      ]);
      const [won, lost] = answers.sort((a, b) => a.status - b.status);
      expect([won.status, won.headers.get('ETag'), lost.status]).toEqual([200, '"2"', 412]);
      expect(lost.body.current).toEqual(won.body);
      expect(await tea.stock()).toBe(10 - won.body.lines[0].quantity);
    });

    it('checks If-Match on each change, and needs it to amend', async () => {
      const tea = await addProduct(desk);
      const { id } = await place(tea.lines(1));
      for (const action of ['confirm', 'cancel', 'ship']) {
        const { body } = await desk.clerk.post(`/v1/orders/${id}/${action}`, undefined, {
          'If-Match': '"7"',
        });
        expect(body.code).toBe('STALE');
      }
      const statuses = [];
      for (const tag of [undefined, 'one', '"1", "2"', 'W/"1"', '*']) {
        statuses.push((await amend(id, tea.lines(2), tag)).status);
      }
      expect(statuses).toEqual([428, 400, 400, 200, 200]);
    });

    it('has a history of who changed what', async () => {
      const [tea, jam] = [await addProduct(desk), await addProduct(desk)];
      const { id } = await place(tea.lines(1));
      await amend(id, [...tea.lines(4), ...jam.lines(1)], '"1"');
      await desk.admin.post(`/v1/orders/${id}/confirm`);
      const first = await desk.viewer.read(`/v1/orders/${id}/history?limit=2`);
      const rest = await desk.viewer.read(`/v1/orders/${id}/history?after=${first.next}`);
      expect([...first.items, ...rest.items].map(({ user, command }) => [user, command])).toEqual([
        ['admin', 'ConfirmOrder'],
        ['clerk', 'AmendOrder'],
        ['clerk', 'PlaceOrder'],
      ]);
      const byLine = (line) => first.items[1].changes.find((change) => change.line === line);
      expect(byLine(1)).toEqual({
        kind: 'update',
        line: 1,
        fields: { quantity: { from: 1, to: 4 } },
      });
      expect(byLine(2)).toMatchObject({
        kind: 'insert',
        fields: { unitPrice: { from: null, to: '4.50' } },
      });
    });

    it('gets a pending shipment from the worker, which follows its cancellation', async () => {
      const tea = await addProduct(desk);
      const { id } = await place(tea.lines(4));
      await eventually(async () => expect((await shipment(id)).status).toBe('pending'));
      const { body } = await desk.clerk.post(`/v1/orders/${id}/cancel`, { reason: 'Twice' });
      expect(body).toMatchObject({ status: 'cancelled', cancellationReason: 'Twice', actions: [] });
      expect(await tea.stock()).toBe(10);
      await eventually(async () => expect((await shipment(id)).status).toBe('cancelled'));
      expect((await desk.clerk.post(`/v1/orders/${id}/ship`)).body.code).toBe('ORDER_CLOSED');
    });

    it('ships with a label, even before the worker has come to it', async () => {
      const { id } = await place((await addProduct(desk)).lines(1));
      const ship = (carriage) => desk.clerk.post(`/v1/orders/${id}/ship`, carriage);
      expect((await ship({ trackingNumber: 'T1' })).body.code).toBe('INVALID_SHIPMENT');
      expect((await ship({ carrier: 'Post', trackingNumber: 'T1' })).body.status).toBe('shipped');
      expect(await shipment(id)).toMatchObject({
        status: 'shipped',
        carrier: 'Post',
        hasLabel: true,
      });
      const { headers, body } = await desk.viewer.get(`/v1/orders/${id}/label`);
      expect(headers.get('Content-Type')).toMatch(/^text\/plain/);
      expect(body).toBe(`Example Corner Café\nLeeds\nUK\n\nOrder ${id}\nPost T1\n`);
      expect(readdirSync(join(desk.env.DESK_DATA, 'labels'))).toEqual([
        expect.stringMatching(/\.txt$/),
      ]);
    });

    it('has no rates while no carrier is configured', async () => {
      expect(await desk.clerk.read('/v1/orders/DEMO-1001/rates')).toEqual({ items: [] });
      expect(await desk.viewer.read('/v1/desk')).toEqual({
        sample: true,
        inspector: true,
        carriers: [],
      });
    });
  });

  describe('a product', () => {
    it('is low on stock from its reorder level down, until it is restocked', async () => {
      const tea = await addProduct(desk, 4, { reorderLevel: 3 });
      const low = async () =>
        (await desk.viewer.read(`/v1/products?lowStock=true&q=${tea.id}`)).items.length;
      const before = await low();
      await place(tea.lines(1));
      const after = await low();
      await desk.clerk.post(`/v1/products/${tea.id}/restock`, { quantity: 1 });
      expect([before, after, await low()]).toEqual([0, 1, 0]);
    });
  });
}
