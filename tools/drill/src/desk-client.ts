import { randomUUID } from 'node:crypto';
import type { Rig } from './rig.js';
import { until } from './wait.js';

export interface Answer {
  readonly status: number;
  readonly body: { readonly id?: string; readonly code?: string; readonly token?: string };
}

/** A clerk's program, which repeats a keyed request until it has a definite answer. */
export class DeskClient {
  /** How many requests it sent again. */
  repeats = 0;
  private token = '';
  private turn = 0;

  constructor(private readonly rig: Rig) {}

  async signUp(): Promise<void> {
    const token = /\/setup#(\S+)/.exec(this.rig.apis[0].greeting)?.[1];
    const admin = { token, email: 'drill@example.com', name: 'Drill', password: randomUUID() };
    this.token = expecting(201, await this.post('/setup', admin)).body.token ?? '';
  }

  async send(path: string, body: object, key: string): Promise<Answer> {
    let answer: Answer | undefined;
    let tries = 0;
    await until(this.rig.signal, async () => {
      if (tries++ > 0) this.repeats++;
      answer = await this.post(path, body, { 'idempotency-key': key });
      return answer.status < 500 && answer.body.code !== 'CONFLICT';
    });
    return answer as Answer;
  }

  private async post(path: string, body: object, headers = {}): Promise<Answer> {
    const urls = this.rig.apis.flatMap(({ url }) => url ?? []);
    const url = urls[this.turn++ % urls.length];
    if (!url) throw new Error('No API is running.');
    const response = await fetch(`${url}/v1${path}`, {
      method: 'POST',
      headers: {
        ...headers,
        'content-type': 'application/json',
        ...(this.token && { authorization: `Bearer ${this.token}` }),
      },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(40_000),
    });
    return { status: response.status, body: (await response.json()) as Answer['body'] };
  }
}

export function expecting(status: number, answer: Answer): Answer {
  if (answer.status === status) return answer;
  throw new Error(
    `The desk answered ${answer.status}, not ${status}: ${JSON.stringify(answer.body)}`,
  );
}
