import { Price, Product } from '@desk/inventory/domain';
import { Customer } from '@desk/sales/domain';
import { addProduct, type TestDesk } from '../desk.js';

export function describeFinding(desk: TestDesk) {
  const customer = (id, name, address = {}) => desk.given(Customer.register({ id, name, address }));
  const product = (id, name) => {
    const rest = { unitPrice: Price.of('1'), stock: 9, reorderLevel: 0, discontinued: false };
    return desk.given(Product.list({ id, name, ...rest }));
  };
  const place = (customerId, lines) => desk.clerk.post('/v2/orders', { customerId, lines });
  const stockOf = async (code) =>
    (await desk.viewer.read(`/v1/products/${encodeURIComponent(code)}`)).stock;

  /** A page for each row, so that every cursor is tried. */
  async function found(list: string, q: string, field = 'id') {
    const all = [];
    for (let after = ''; ;) {
      const page = await desk.viewer.read(`/v1/${list}?limit=1&q=${encodeURIComponent(q)}${after}`);
      all.push(...page.items.map((item) => item[field]));
      if (page.next === null) return all;
      after = `&after=${page.next}`;
    }
  }

  describe.each([
    ['products', product],
    ['customers', customer],
  ])('a search of %s', (list, add) => {
    it('gives the exact code first, then the exact name', async () => {
      await add('1qz7', 'Alpha');
      await add('qz-name', 'Qz7');
      await add('QZ7', 'Yankee');
      await add('qz7', 'Zulu');
      expect(await found(list, ' qz7 ')).toEqual(['qz7', 'QZ7', 'qz-name', '1qz7']);
    });

    it('takes several spaces as one, in the name and in the search', async () => {
      await add('SP1', 'A tea kqv towel');
      await add('SP2', 'Tea  kqv');
      for (const q of ['tea kqv', 'tea   kqv'])
        expect(await found(list, q)).toEqual(['SP2', 'SP1']);
    });

    it('finds and sorts whatever the case and accents', async () => {
      const names = ['apfel Wxü', 'Bär wxu', 'Éclair WXÜ', 'ente wxu\u0308', 'Øl wxú', 'Zebra wxu'];
      for (const [index, name] of names.entries()) await add(`S${9 - index}`, name);
      for (const q of ['WXU', 'wxü']) expect(await found(list, q, 'name')).toEqual(names);
      const all = (await desk.viewer.read(`/v1/${list}?limit=100`)).items.map(({ name }) => name);
      expect(all.filter((name) => names.includes(name))).toEqual(names);
    });
  });

  describe('a search of orders', () => {
    it("finds them by the customer's name, whatever they ship to", async () => {
      await customer('RENAMED', 'Old Signboard', { country: 'Österreich' });
      const { id } = (await place('RENAMED', (await addProduct(desk)).lines(1))).body;
      await desk.clerk.send(
        'PATCH',
        '/v1/customers/RENAMED',
        { name: 'Größe Straße' },
        { 'If-Match': '*' },
      );
      for (const q of ['GROSSE strasse', 'old signboard', 'renamed', id.toLowerCase()]) {
        expect(await found('orders', q)).toEqual([id]);
      }
      for (const country of ['osterreich', 'Austria']) {
        const { items } = await desk.viewer.read(`/v1/orders?q=renamed&country=${country}`);
        expect(items).toMatchObject([{ id }]);
      }
      expect((await desk.viewer.read('/v1/orders?q=renamed&country=Peru')).items).toEqual([]);
    });
  });

  describe('the revenue by country', () => {
    it('has one row for all the names of a country, and keeps a lone name', async () => {
      const { lines } = await addProduct(desk, 100, { unitPrice: '100000' });
      const sold = { Nippon: 5, Norge: 4, NO: 4, Suomi: 6, NIPPON: 2 };
      const ids = [];
      for (const [country, quantity] of Object.entries(sold)) {
        const newCustomer = { name: 'Abroad', address: { country } };
        ids.push(
          (await desk.clerk.post('/v1/orders', { newCustomer, lines: lines(quantity) })).body.id,
        );
      }
      expect((await desk.viewer.read('/v1/reports/revenue?by=country&limit=3')).items).toEqual([
        { key: 'Norway', label: 'Norway', orders: 2, revenue: '800000.00' },
        { key: 'Nippon', label: 'Nippon', orders: 2, revenue: '700000.00' },
        { key: 'Suomi', label: 'Suomi', orders: 1, revenue: '600000.00' },
      ]);
      for (const id of ids) await desk.clerk.post(`/v1/orders/${id}/cancel`);
    });
  });

  describe('the list of users', () => {
    it('is sorted whatever the accents and the locale', async () => {
      const emails = ['e.z@sort.test', 'éa@sort.test', 'eb@sort.test'];
      for (const email of emails)
        await desk.admin.post('/v1/users', { email, name: 'S', role: 'viewer' });
      const listed = [];
      for (let after = ''; after !== null;) {
        const { items, next } = await desk.admin.read(`/v1/users?limit=1${after}`);
        listed.push(items[0].email);
        after = next && `&after=${next}`;
      }
      expect(listed.filter((email) => emails.includes(email))).toEqual(emails);
    });
  });

  describe('a code with spaces around it', () => {
    const add = (id) =>
      desk.clerk.post('/v1/products', { id, name: 'Gin', unitPrice: '1', stock: 9 });

    it('is trimmed wherever it comes in', async () => {
      expect((await add(' GT-1 ')).body.id).toBe('GT-1');
      for (const code of ['GT-1', 'GT-1 ', '\tGT-1']) expect((await add(code)).status).toBe(409);
      await desk.clerk.post('/v1/products/GT-1%20/restock', { quantity: 1 });
      const { body } = await place(' DEMO-CAFE ', [{ productId: 'GT-1 ', quantity: 2 }]);
      const lines = [{ productId: ' GT-1', quantity: 10 }];
      const amended = await desk.clerk.send(
        'PUT',
        `/v1/orders/${body.id}%20/lines`,
        { lines },
        { 'If-Match': '"1"' },
      );
      expect(amended.body.lines).toMatchObject([{ position: 1, productId: 'GT-1', quantity: 10 }]);
      expect(await stockOf('GT-1 ')).toBe(0);
      expect((await desk.viewer.read('/v1/orders?productId=GT-1+')).items).toHaveLength(1);
    });

    it.each(['  ', ' .. '])('cannot be %j', async (code) => {
      expect((await add(code)).body.code).toBe('INVALID_CODE');
    });

    it('still names a product that was stored with it', async () => {
      await product('OLD-1 ', 'Padded');
      expect((await add('OLD-1')).status).toBe(409);
      await product('OLD-1', 'Plain');
      const { body } = await place('DEMO-CAFE', [
        { productId: 'OLD-1 ', quantity: 1 },
        { productId: 'OLD-1', quantity: 2 },
      ]);
      expect([await stockOf('OLD-1 '), await stockOf('OLD-1')]).toEqual([8, 7]);
      expect(await found('products', 'OLD-1')).toEqual(['OLD-1', 'OLD-1 ']);
      await desk.clerk.post(`/v1/orders/${body.id}/cancel`);
      expect([await stockOf('OLD-1 '), await stockOf('OLD-1')]).toEqual([9, 9]);
    });
  });
}
