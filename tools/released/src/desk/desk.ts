import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Folder } from '@tools/checks';
import { freePort } from '@tools/postgres/server';

const PATIENCE_MS = 5 * 60_000;

export interface Request {
  readonly method?: string;
  readonly body?: object;
  readonly headers?: Readonly<Record<string, string>>;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each route has its own shape.
export type Json = any;

/** A running desk, known only by its HTTP API and what it prints. */
export class Desk {
  printed = '';

  constructor(private readonly url: string) {}

  fetch(
    path: string,
    { body, method = body ? 'POST' : 'GET', headers }: Request = {},
  ): Promise<Response> {
    return fetch(this.url + path, {
      method,
      headers: { ...(body && { 'content-type': 'application/json' }), ...headers },
      body: body && JSON.stringify(body),
    });
  }

  /** Gives the answer, as text unless it is JSON. It must be a success. */
  async send(path: string, request?: Request): Promise<Json> {
    const answer = await this.fetch(path, request);
    const text = await answer.text();
    assert.ok(answer.ok, `${path} gave ${answer.status}: ${text}`);
    return answer.headers.get('content-type')?.includes('json') ? JSON.parse(text) : text;
  }
}

/** Runs `npm start` in a checkout for as long as `use` takes, and expects it to stop cleanly. */
export async function withDesk<T>(
  checkout: Folder,
  settings: NodeJS.ProcessEnv,
  use: (desk: Desk) => Promise<T>,
): Promise<T> {
  const port = await freePort();
  const desk = new Desk(`http://127.0.0.1:${port}`);
  const env = { ...checkout.env, ...settings, HOST: '127.0.0.1', PORT: String(port) };
  const child = spawn('npm', ['start'], {
    cwd: checkout.path,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk: Buffer) => (desk.printed += chunk));
  const closed = once(child, 'close');
  try {
    await until('the desk starts', () => {
      assert.equal(child.exitCode ?? child.signalCode, null, 'The desk did not start.');
      return desk.printed.includes(`:${port}`);
    });
    const result = await use(desk);
    child.kill();
    assert.deepEqual(await closed, [0, null], 'The desk did not stop cleanly.');
    return result;
  } catch (cause) {
    child.kill();
    await closed;
    throw new Error(`The desk in ${checkout.path} failed. It printed:\n${desk.printed}`, { cause });
  }
}

export async function until(
  what: string,
  holds: () => boolean | Promise<boolean>,
  patience = PATIENCE_MS,
): Promise<void> {
  const deadline = Date.now() + patience;
  while (!(await holds())) {
    assert.ok(Date.now() < deadline, `Gave up waiting until ${what}.`);
    await sleep(100);
  }
}
