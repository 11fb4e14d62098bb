import { exampleOf } from '../client.js';
import type { TestDesk } from '../desk.js';

const ROLES = ['viewer', 'clerk', 'admin'];
const lines = [{ productId: 'DEMO-SAFFRON', quantity: 1 }];

// Each is well formed, so that only the role can refuse it. Other routes are sent their example.
const BODIES = {
  'POST /orders': { customerId: 'DEMO-CAFE', lines },
  'PUT /orders/{id}/lines': { lines },
  'POST /products': { id: 'DEMO-TEA', name: 'Tea', unitPrice: '1', stock: 1 },
  'POST /products/{id}/restock': { quantity: 1 },
  'POST /users': { email: 'admin@example.com', name: 'Again', role: 'admin' },
};

const OPEN = [
  'GET /health',
  'GET /ready',
  'GET /setup',
  'POST /password',
  'POST /session',
  'POST /setup',
];

export function describeRoles(desk: TestDesk) {
  function routes() {
    const documented = Object.entries(desk.server.reference.paths).flatMap(([template, methods]) =>
      Object.entries(methods).map(([method, operation]) => [
        method.toUpperCase(),
        template,
        operation['x-role'],
        exampleOf(operation),
      ]),
    );
    return [
      ...documented,
      ['GET', '/inspector', 'admin'],
      ['GET', '/inspector?data=', 'admin'],
    ].map(([method, template, role, example]) => {
      const name = `${method} ${template.replace(/^\/v\d/, '')}`;
      const path =
        template.replace('{id}', 'DEMO-1001') + (name.endsWith('revenue') ? '?by=month' : '');
      const send = (client) =>
        client.send(method, path, BODIES[name] ?? example, { 'If-Match': '"1"' });
      return { name, template, role, send };
    });
  }
  const guarded = () => routes().filter(({ role }) => role !== 'anyone');

  describe('every route', () => {
    it('needs a role, but for those that sign in and the probes', () => {
      const open = routes().filter(({ role }) => !ROLES.includes(role));
      expect([...new Set(open.map(({ name }) => name))].sort()).toEqual(OPEN);
    });

    it('is in both versions', () => {
      const of = (version) => routes().filter(({ template }) => template.startsWith(version));
      expect(of('/v1').length).toBeGreaterThan(30);
      expect(of('/v2').map(({ name, role }) => [name, role])).toEqual(
        of('/v1').map(({ name, role }) => [name, role]),
      );
    });

    it.each([undefined, 'made-up'])('refuses the token %s', async (token) => {
      for (const { template, send } of guarded()) {
        const { status, headers } = await send(desk.server.as(token));
        expect([template, status, headers.get('WWW-Authenticate')]).toEqual([
          template,
          401,
          'Bearer',
        ]);
      }
    });

    it.each(ROLES)('lets the %s in exactly where the reference says so', async (own) => {
      for (const { name, template, role, send } of guarded()) {
        const leaves = name === 'DELETE /session';
        const client = leaves
          ? desk.server.as((await desk.join(crypto.randomUUID(), own)).token)
          : desk[own];
        const { status } = await send(client);
        const outcome =
          status === 403 ? 'refused' : [400, 401].includes(status) || status >= 500 ? status : 'in';
        expect([template, outcome]).toEqual([
          template,
          ROLES.indexOf(own) < ROLES.indexOf(role) ? 'refused' : 'in',
        ]);
      }
    });
  });
}
