import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createTestDatabase } from '@tools/postgres';
import { startServer } from '../src/server/start-server.js';
import { createClient, type Client } from './client.js';

export const PASSWORD = 'a long password';

const WEB_APP = fileURLToPath(new URL('web', import.meta.url));

/** The environment of a desk with an empty database, and a way to remove it. */
export async function createHome(settings = {}) {
  const database = await createTestDatabase();
  const data = mkdtempSync(join(tmpdir(), 'desk-'));
  const env = {
    DATABASE_URL: database.url,
    DESK_DATA: data,
    PORT: '0',
    NODE_ENV: 'test',
    ...settings,
  };
  return {
    env,
    async remove() {
      await database.drop();
      rmSync(data, { recursive: true });
    },
  };
}

export async function serve(env) {
  const server = await startServer(env, WEB_APP);
  const reference = await (await fetch(`${server.url}/openapi.json`)).json();
  const as = (token?: string): Client => createClient(server.url, reference, token);
  return { ...server, reference, as, setupToken: /#(\S+)/.exec(server.greeting)?.[1] };
}

/** A desk over real HTTP for the tests of a file, with a signed-in user of each role. */
export function useDesk(settings = {}) {
  const desk = {
    env: undefined as any,
    server: undefined as Awaited<ReturnType<typeof serve>>,
    tokens: {} as Record<string, string>,
    get nobody() {
      return desk.server.as();
    },
    get viewer() {
      return desk.server.as(desk.tokens['viewer']);
    },
    get clerk() {
      return desk.server.as(desk.tokens['clerk']);
    },
    get admin() {
      return desk.server.as(desk.tokens['admin']);
    },
    /** Commits an aggregate. */
    given(aggregate: object) {
      const { ambit } = desk.server.desk;
      return ambit.run(() => ambit.repository(aggregate.constructor).add(aggregate));
    },
    stored(type, id) {
      const { ambit } = desk.server.desk;
      return ambit.read(() => ambit.repository(type).get(id));
    },
    /** Invites a user, who chooses a password. Gives their session. */
    async join(name: string, role: string) {
      const { body } = await desk.admin.post('/v1/users', {
        email: `${name}@example.com`,
        name,
        role,
      });
      const token = body.link.split('#')[1];
      return (await desk.nobody.post('/v1/password', { token, password: PASSWORD })).body;
    },
  };
  let home;
  beforeAll(async () => {
    home = await createHome(settings);
    desk.env = home.env;
    desk.server = await serve(home.env);
    const admin = { email: 'admin@example.com', name: 'admin', password: PASSWORD };
    const { body } = await desk.nobody.post('/v1/setup', {
      token: desk.server.setupToken,
      ...admin,
    });
    desk.tokens['admin'] = body.token;
    for (const role of ['viewer', 'clerk']) desk.tokens[role] = (await desk.join(role, role)).token;
  }, 120_000);
  afterAll(async () => {
    await desk.server?.stop();
    await home.remove();
  });
  return desk;
}

export type TestDesk = ReturnType<typeof useDesk>;

/** Repeats a check until the worker has made it true. */
export async function eventually(check: () => Promise<unknown>): Promise<void> {
  for (let tries = 0; ; tries++) {
    try {
      return void (await check());
    } catch (error) {
      if (tries === 400) throw error;
      await setTimeout(50);
    }
  }
}

/** Adds a product that no other test uses. */
export async function addProduct(desk: TestDesk, stock = 10, details = {}) {
  const id = crypto.randomUUID();
  await desk.clerk.post('/v1/products', { id, name: 'Tea', unitPrice: '4.50', stock, ...details });
  return {
    id,
    lines: (quantity: number) => [{ productId: id, quantity }],
    stock: async () => (await desk.viewer.read(`/v1/products/${id}`)).stock,
  };
}
