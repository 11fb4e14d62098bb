import { parse } from 'csv-parse/sync';
import { addProduct, type TestDesk } from '../desk.js';

export function describeText(desk: TestDesk) {
  describe.each([
    ['<script>alert(1)</script>', ''],
    ["'; drop table sales.orders; --", ''],
    ['100% _a\\b_ "quoted", \n😀', ''],
    ['=1+1', "'"],
    [' @SUM(A1)', "'"],
    ['-2+3', "'"],
  ])('a customer named %j', (name, escape) => {
    const q = `q=${encodeURIComponent(name)}`;
    let order;
    beforeAll(async () => {
      const tea = await addProduct(desk, 1, { name });
      order = (await desk.clerk.post('/v1/orders', { newCustomer: { name }, lines: tea.lines(1) }))
        .body;
    });

    it('is stored and found as that text', async () => {
      expect(order.customerName).toBe(name);
      expect((await desk.viewer.read(`/v1/customers?${q}`)).items).toMatchObject([{ name }]);
      expect((await desk.viewer.read(`/v1/orders?${q}`)).items).toMatchObject([{ id: order.id }]);
    });

    it('is text in the export', async () => {
      const rows = parse(await desk.viewer.read(`/v1/exports/orders.csv?${q}`), {
        bom: true,
        columns: true,
      });
      expect(rows).toMatchObject([
        { Customer: escape + name, Description: escape + name, 'Line total': '4.50' },
      ]);
    });

    it('reaches the inspector only as JSON', async () => {
      expect(await desk.admin.read('/inspector')).not.toContain(name);
      const { operations } = await desk.admin.read('/inspector?data=');
      const placed = operations
        .filter((each) => each.name === 'PlaceOrder')
        .sort((a, b) => b.id - a.id);
      const { headers, body } = await desk.admin.get(`/inspector?data=${placed[0].id}`);
      expect(headers.get('X-Content-Type-Options')).toBe('nosniff');
      expect(JSON.stringify(body.selected)).toContain(order.customerId);
    });
  });
}
