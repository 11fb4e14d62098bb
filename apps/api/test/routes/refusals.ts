import { once } from 'node:events';
import { request } from 'node:http';
import { exampleOf } from '../client.js';
import { addProduct, type TestDesk } from '../desk.js';

const line = { productId: 'DEMO-TEA', quantity: 1 };
const order = (details) => ({ customerId: 'DEMO-CAFE', lines: [{ ...line, ...details }] });
const JSON_TYPE = { 'Content-Type': 'application/json' };

export function describeRefusals(desk: TestDesk) {
  describe('a bad request', () => {
    it.each([
      ['no lines', { customerId: 'DEMO-CAFE', lines: [] }, 'lines'],
      ['201 lines', { customerId: 'DEMO-CAFE', lines: Array(201).fill(line) }, 'lines'],
      ['no customer', { lines: [line] }, 'customerId'],
      ['two customers', { ...order({}), newCustomer: { name: 'A' } }, 'customerId'],
      ['a blank name', { lines: [line], newCustomer: { name: ' ' } }, 'newCustomer.name'],
      ['a NUL', { lines: [line], newCustomer: { name: 'a\0' } }, 'newCustomer.name'],
      ['half a unit', order({ quantity: 0.5 }), 'lines[0].quantity'],
      ['a price of its own', order({ unitPrice: '0.01' }), 'lines[0]'],
    ])('with %s has the field named', async (_, request, field) => {
      const { headers, body } = await desk.clerk.post('/v1/orders', request);
      expect(headers.get('Content-Type')).toMatch(/^application\/problem\+json/);
      expect(body).toMatchObject({ status: 400, code: 'INVALID_REQUEST', errors: [{ field }] });
    });

    it.each([
      ['UNKNOWN_CUSTOMER', { ...order({}), customerId: 'NOBODY' }],
      ['UNKNOWN_PRODUCT', order({ productId: 7 })],
      ['INVALID_DISCOUNT', order({ discount: 15 })],
    ])('gets 422 %s', async (code, request) => {
      expect((await desk.clerk.post('/v1/orders', request)).body).toMatchObject({
        status: 422,
        code,
      });
    });

    it.each([
      ['cut-off JSON', '{"lines":', JSON_TYPE, 400],
      ['too many bytes', JSON.stringify({ pad: 'x'.repeat(100_000) }), JSON_TYPE, 413],
      ['a form', 'customerId=1', { 'Content-Type': 'application/x-www-form-urlencoded' }, 415],
    ])('with %s is refused', async (_, body, headers, status) => {
      expect((await desk.clerk.post('/v1/orders', body, headers)).body.status).toBe(status);
    });

    it.each([
      '/v1/orders?limit=101',
      '/v1/orders?limit=0',
      '/v1/orders?after=nonsense',
      '/v1/orders?status=lost',
      '/v1/orders?from=2024-02-30',
      '/v1/orders?to=0000-01-01',
      '/v1/orders?colour=red',
      '/v1/orders?q=a&q=b',
      '/v1/orders?q=%00',
      '/v1/orders/%00',
      '/v1/orders/%E0%A4%A',
      '/v1/orders/DEMO-1001/history?after=nonsense',
      '/v1/reports/revenue',
    ])('for %s gets 400', async (path) => {
      expect((await desk.viewer.get(path)).body).toMatchObject({
        status: 400,
        code: 'INVALID_REQUEST',
      });
    });

    it('with the cursor of another list gets 400', async () => {
      const { next } = await desk.viewer.read('/v1/customers?limit=1');
      expect((await desk.viewer.get(`/v1/orders?after=${next}`)).status).toBe(400);
    });

    it('for what does not exist gets 404, on every route', async () => {
      const bodies = { lines: { lines: [line] }, restock: { quantity: 1 } };
      for (const [template, methods] of Object.entries(desk.server.reference.paths)) {
        if (!/^\/v1.*\{id\}/.test(template)) continue;
        for (const [method, operation] of Object.entries(methods)) {
          const path = template.replace('{id}', 'NOTHING');
          const request = bodies[path.split('/').at(-1)] ?? exampleOf(operation);
          const { body } = await desk.admin.send(method.toUpperCase(), path, request, {
            'If-Match': '"1"',
          });
          expect({ path, ...body }).toMatchObject({
            path,
            status: 404,
            detail: expect.stringContaining('NOTHING'),
          });
        }
      }
    });

    it('is not what 200 lines are', async () => {
      const [each] = (await addProduct(desk, 200)).lines(1);
      const { body } = await desk.clerk.post('/v1/orders', {
        customerId: 'DEMO-CAFE',
        lines: Array(200).fill(each),
      });
      expect(body.total).toBe('900.00');
    });
  });

  describe('a bad upload', () => {
    const formOf = (count: number) => {
      const form = new FormData();
      for (let index = 0; index < count; index++)
        form.append('file', new Blob(['a,b\n1,2\n']), 'notes.csv');
      return form;
    };
    const cutOff =
      '--x\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\na,b';

    it.each([
      ['JSON', '', {}, undefined, 415],
      ['no file', '', formOf(0), undefined, 400],
      ['501 files', '', formOf(501), undefined, 413],
      ['an unknown option', '?dates=ymd', formOf(1), undefined, 400],
      ['no boundary', '', cutOff, { 'Content-Type': 'multipart/form-data' }, 400],
      ['no end', '', cutOff, { 'Content-Type': 'multipart/form-data; boundary=x' }, 400],
    ])('with %s is refused', async (_, query, body, headers, status) => {
      expect((await desk.admin.post(`/v1/imports${query}`, body, headers)).body.status).toBe(
        status,
      );
    });

    it('of over 200 MB is refused before it is sent', async () => {
      const call = request(`${desk.server.url}/v1/imports`, {
        method: 'POST',
        headers: { Authorization: `Bearer ${desk.tokens['admin']}`, 'Content-Length': 200_000_001 },
      });
      call.flushHeaders();
      const [response] = await once(call, 'response');
      response.destroy();
      expect(response.statusCode).toBe(413);
    });

    it('with shifted cells passes only with the option that the fault names', async () => {
      const form = new FormData();
      const header = 'InvoiceNo,StockCode,Quantity,InvoiceDate,UnitPrice,CustomerID,Country';
      form.append('file', new Blob([`${header}\n1,A,1,2024-03-05,14002,Norway,`]), 'a.csv');
      const check = async (query: string) => {
        const { body } = await desk.admin.post(`/v1/imports?dryRun=true${query}`, form);
        return JSON.parse(body.trim().split('\n').at(-1));
      };
      expect(await check('')).toMatchObject({ faults: [{ option: 'shifted' }] });
      expect(await check('&shifted=accept')).toMatchObject({
        outcome: 'checked',
        dates: { first: '2024-03-05', last: '2024-03-05' },
      });
    });

    it('has its faults reported under its own name, and leaves the sample', async () => {
      const { body } = await desk.admin.post('/v1/imports', formOf(1));
      const result = JSON.parse(body.trim().split('\n').at(-1));
      expect(result).toMatchObject({ type: 'result', outcome: 'refused' });
      expect(result.faults[0].file).toBe('notes.csv');
      expect((await desk.viewer.read('/v1/desk')).sample).toBe(true);
    });
  });
}
