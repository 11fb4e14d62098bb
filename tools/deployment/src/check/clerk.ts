import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MS = 120_000;
const ACCOUNT = { email: 'admin@example.com', password: 'a long enough password' };

/** Uses a running desk over HTTP. */
export class Clerk {
  private token = '';

  private constructor(private readonly url: string) {}

  /** Signs in, after making the first admin if given the setup link's token. */
  static async at(url: string, token?: string): Promise<Clerk> {
    const clerk = new Clerk(url);
    if (token) await clerk.send('setup', { ...ACCOUNT, name: 'Admin', token });
    clerk.token = JSON.parse(await clerk.send('session', ACCOUNT)).token;
    return clerk;
  }

  async placeOrder(): Promise<string> {
    const order = { customerId: 'DEMO-CAFE', lines: [{ productId: 'DEMO-TEA', quantity: 1 }] };
    return JSON.parse(await this.send('orders', order)).id;
  }

  /** Waits until a worker has prepared the order's shipment, then ships it. */
  async ship(id: string): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while ((await this.request(`orders/${id}/shipment`)).status === 404) {
      assert.ok(Date.now() < deadline, 'No worker prepared the shipment.');
      await sleep(200);
    }
    await this.send(`orders/${id}/ship`, { carrier: 'Post' });
  }

  /** What a move or a restore must keep. */
  records(id: string): Promise<string[]> {
    const paths = ['reports/sales', 'products', 'users', `orders/${id}`, `orders/${id}/history`];
    return Promise.all(paths.map((path) => this.send(path)));
  }

  async send(path: string, body?: object): Promise<string> {
    const answer = await this.request(path, body);
    const text = await answer.text();
    assert.ok(answer.ok, `${path} gave ${answer.status}: ${text}`);
    return text;
  }

  private request(path: string, body?: object): Promise<Response> {
    return fetch(`${this.url}/v2/${path}`, {
      headers: {
        'content-type': 'application/json',
        // The check blocks while it runs programs, and would not see an idle connection close.
        connection: 'close',
        ...(this.token && { authorization: `Bearer ${this.token}` }),
      },
      ...(body && { method: 'POST', body: JSON.stringify(body) }),
    });
  }
}
