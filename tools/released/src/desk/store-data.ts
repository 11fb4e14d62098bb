import type { Folder } from '@tools/checks';
import { until, withDesk, type Desk, type Json, type Request } from './desk.js';

export const ADMIN = { email: 'admin@example.com', password: 'a long enough password' };
export const CLERK = { email: 'zoe@example.com', password: 'pässwörd with ünïcode' };

/** A request that carried an idempotency key, and its answer. */
interface Keyed {
  readonly path: string;
  readonly request: Request;
  readonly answer: Json;
}

/** What the released desk was left with. */
export interface Stored {
  /** The headers of the admin's session, which is a cookie, and of the clerk's, which is a token. */
  readonly sessions: Readonly<Record<'admin' | 'clerk', Record<string, string>>>;
  /** The token of a link to choose a password, which nobody has opened. */
  readonly unusedLink: string;
  /** Orders by id. The messages of the last two wait. */
  readonly orders: Readonly<Record<'shipped' | 'amended' | 'cancelled' | 'expiring', string>>;
  readonly keyed: readonly Keyed[];
  readonly answers: Readonly<Record<string, Json>>;
}

const TEA = 'DEMO-TEA';
const PRODUCT = { id: "É'1", name: 'Crème "brûlée" 🍮', unitPrice: '1234.56', stock: 50 };
const CUSTOMER = { name: "O'Neil & Søn", address: { city: 'Århus', country: 'Denmark' } };

/** Fills a desk: first with a worker, and then without one, so that messages are left waiting. */
export async function storeData(release: Folder, settings: NodeJS.ProcessEnv): Promise<Stored> {
  const keyed: Keyed[] = [];
  const change = async (desk: Desk, session: object, path: string, body: object): Promise<Json> => {
    const request = { body, headers: { ...session, 'idempotency-key': `key ${keyed.length}` } };
    const answer = await desk.send(path, request);
    keyed.push({ path, request, answer });
    return answer;
  };
  const order = (quantity: number): object => ({
    customerId: 'DEMO-CAFE',
    lines: [{ productId: TEA, quantity }],
  });

  const { sessions, unusedLink, ...placed } = await withDesk(release, settings, async (desk) => {
    const users = await addUsers(desk);
    const { admin, clerk } = users.sessions;
    await change(desk, clerk, '/v1/products', PRODUCT);
    const lines = [{ productId: PRODUCT.id, quantity: 3, discount: '0.15' }];
    const shipped: string = (
      await change(desk, clerk, '/v2/orders', { newCustomer: CUSTOMER, lines })
    ).id;
    const amended: string = (await change(desk, admin, '/v1/orders', order(1))).id;
    const cancelled: string = (await change(desk, clerk, '/v2/orders', order(2))).id;
    for (const id of [shipped, amended, cancelled]) {
      await until(
        'the released worker has prepared a shipment',
        async () => (await desk.fetch(`/v1/orders/${id}/shipment`, { headers: admin })).ok,
      );
    }
    await change(desk, clerk, `/v1/orders/${shipped}/ship`, {
      carrier: 'Post',
      trackingNumber: 'T 1',
    });
    return { ...users, shipped, amended, cancelled };
  });

  const idle = { ...settings, DESK_WORKER: 'off', DESK_ORDER_HOLD_SECONDS: '1' };
  return withDesk(release, idle, async (desk) => {
    const { admin, clerk } = sessions;
    const lines = [
      { productId: TEA, quantity: 4 },
      { productId: PRODUCT.id, quantity: 1 },
    ];
    await desk.send(`/v1/orders/${placed.amended}/lines`, {
      method: 'PUT',
      body: { lines },
      headers: { ...clerk, 'if-match': '"1"' },
    });
    await change(desk, admin, `/v1/orders/${placed.cancelled}/cancel`, {
      reason: 'Wrong\naddress',
    });
    await change(desk, clerk, `/v1/products/${TEA}/restock`, { quantity: 7 });
    const orders = { ...placed, expiring: (await change(desk, clerk, '/v2/orders', order(3))).id };
    return {
      sessions,
      unusedLink,
      orders,
      keyed,
      answers: await answersOf(desk, admin, Object.values(orders)),
    };
  });
}

/** What the desk says about everything that it holds, by path. */
export async function answersOf(
  desk: Desk,
  headers: Record<string, string>,
  orders: readonly string[],
): Promise<Record<string, Json>> {
  const paths = [
    ...[
      'session',
      'users',
      'customers',
      'customers/DEMO-CAFE/history',
      'products',
      'orders?limit=100',
      'desk',
    ],
    ...['sales', 'revenue?by=product', 'daily-sales'].map((report) => `reports/${report}`),
    ...orders.flatMap((id) =>
      ['', '/history', '/shipment', '/label'].map((part) => `orders/${id}${part}`),
    ),
  ];
  const answers: Record<string, Json> = {};
  for (const path of paths.flatMap((each) => [`/v1/${each}`, `/v2/${each}`])) {
    const absent =
      /\/(shipment|label)$/.test(path) && (await desk.fetch(path, { headers })).status === 404;
    answers[path] = absent ? null : await desk.send(path, { headers });
  }
  return answers;
}

async function addUsers(desk: Desk): Promise<Pick<Stored, 'sessions' | 'unusedLink'>> {
  const link = /\/setup#(\S+)\s/;
  await until('the desk prints its link', () => link.test(desk.printed));
  const setUp = await desk.fetch('/v1/setup', {
    body: { ...ADMIN, name: 'Admin', token: link.exec(desk.printed)?.[1] },
  });
  const admin = {
    cookie: setUp.headers
      .getSetCookie()
      .map((each) => each.split(';')[0])
      .join('; '),
  };
  const invite = async (email: string, name: string, role: string): Promise<string> =>
    (await desk.send('/v1/users', { body: { email, name, role }, headers: admin })).link.split(
      '#',
    )[1];

  const body = { token: await invite(CLERK.email, 'Zoë', 'clerk'), password: CLERK.password };
  const { token } = await desk.send('/v1/password', { body });
  return {
    sessions: { admin, clerk: { authorization: `Bearer ${token}` } },
    unusedLink: await invite('vi@example.com', 'Vi', 'viewer'),
  };
}
