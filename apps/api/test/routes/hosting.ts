import { once } from 'node:events';
import { request } from 'node:http';
import { itOnServer, startProxy } from '@tools/postgres';
import { addProduct, serve, type TestDesk } from '../desk.js';

export function describeHosting(desk: TestDesk) {
  describe('the server', () => {
    it.each(['/', '/orders/A.1', '/setup'])('gives the web app for %s', async (path) => {
      const { body, headers } = await desk.nobody.get(path);
      expect(body).toContain('The web app');
      expect(headers.get('Content-Security-Policy')).toContain("default-src 'self'");
    });

    it("gives the web app's files", async () => {
      const { body, headers } = await desk.nobody.get('/assets/app.css');
      expect(body).toContain('margin');
      expect(headers.get('Cache-Control')).toContain('immutable');
    });

    it.each(['/v1/nothing', '/v3/orders', '/assets/gone.js'])('has a 404 for %s', async (path) => {
      expect((await desk.nobody.get(path)).body).toMatchObject({ status: 404, code: 'NOT_FOUND' });
    });

    it.each(['/', '/assets/app.css'])('names an unmet condition on %s', async (path) => {
      const range = await desk.nobody.get(path, { Range: 'bytes=99999-' });
      const match = await desk.nobody.get(path, { 'If-Match': '"other"' });
      expect([range.body, match.body]).toMatchObject([
        { status: 416, detail: expect.stringContaining('Range') },
        { status: 412, detail: expect.stringContaining('If-Match') },
      ]);
      expect(range.headers.get('Cache-Control')).toBe('no-store');
    });

    it.each(['.', '..'])('refuses the id %s, which no URL could name', async (id) => {
      const product = { id, name: 'Tea', unitPrice: '1', stock: 1 };
      const { body } = await desk.clerk.post('/v1/products', product);
      expect(JSON.stringify(body)).toContain('Must not be . or ..');
    });

    it('has a reference whose page needs no other host', async () => {
      const links = [...(await desk.nobody.read('/docs')).matchAll(/(?:src|href)=["']([^"']+)/g)];
      expect(links.length).toBeGreaterThan(3);
      for (const [, link] of links) {
        const { origin, pathname } = new URL(link, `${desk.server.url}/docs`);
        expect(origin).toBe(desk.server.url);
        expect((await desk.nobody.get(pathname)).status).toBe(200);
      }
    });

    it('describes the parameters and bodies of its routes', () => {
      const { paths } = desk.server.reference;
      const amend = paths['/v2/orders/{id}/lines'].put;
      const names = ({ parameters }) => parameters.map(({ name }) => name).sort();
      expect(names(amend)).toEqual(['Idempotency-Key', 'If-Match', 'id']);
      expect(names(paths['/v1/products'].get)).toEqual(['after', 'limit', 'lowStock', 'q']);
      expect(amend.requestBody.content['application/json'].schema).toMatchObject({
        properties: { lines: { maxItems: 200, items: { required: ['productId', 'quantity'] } } },
      });
    });

    itOnServer('has no inspector in production', async () => {
      const server = await serve({
        ...desk.env,
        NODE_ENV: 'production',
        LOG_LEVEL: 'warn',
        DESK_WORKER: 'off',
      });
      const { status } = await server.as(desk.tokens['admin']).get('/inspector');
      await server.stop();
      expect(status).toBe(404);
    });

    itOnServer('is healthy but not ready without its database', async () => {
      const proxy = await startProxy(desk.env.DATABASE_URL);
      const server = await serve({
        ...desk.env,
        DATABASE_URL: proxy.url,
        LOG_LEVEL: 'silent',
        DESK_WORKER: 'off',
      });
      const statuses = () =>
        Promise.all(
          ['/health', '/ready', '/v1/orders'].map(
            async (path) => (await server.as(desk.tokens['viewer']).get(path)).status,
          ),
        );
      const before = await statuses();
      await proxy.close();
      const after = await statuses();
      await server.stop();
      expect([before, after]).toEqual([
        [200, 200, 200],
        [200, 503, 503],
      ]);
    });

    itOnServer('finishes a request that is in flight when it stops', async () => {
      const tea = await addProduct(desk);
      const server = await serve({ ...desk.env, DESK_WORKER: 'off' });
      const call = request(`${server.url}/v1/products/${tea.id}/restock`, {
        method: 'POST',
        headers: {
          Authorization: `Bearer ${desk.tokens['clerk']}`,
          'Content-Type': 'application/json',
          Expect: '100-continue',
        },
      });
      await once(call, 'continue');
      const stopped = server.stop();
      const [response] = await once(call.end('{"quantity":5}'), 'response');
      response.resume();
      await stopped;
      expect([response.statusCode, await tea.stock()]).toEqual([200, 15]);
    });
  });
}
