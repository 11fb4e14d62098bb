import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { withClient } from './connection.js';
import type { Server } from './server.js';

const SUPERVISOR = fileURLToPath(new URL('supervisor.js', import.meta.url));
const START_TIMEOUT_MS = 60_000;
const PORT_ATTEMPTS = 3;
const LOG_TAIL = 4_000;

export interface Launch {
  readonly url: string;
  /** Written into the scratch folder, which is the working directory of the commands. */
  readonly files: Readonly<Record<string, string>>;
  /** Run in turn. The last one is the server. */
  readonly commands: readonly (readonly string[])[];
  readonly stopSignal: NodeJS.Signals;
  /** Resolves if the server is up. By default, it sends a query of PostgreSQL's. */
  readonly probe?: () => Promise<unknown>;
}

/** Starts a server on a free loopback port, and waits until it answers a query. */
export async function startSupervised(plan: (port: number) => Launch): Promise<Server> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await launch(plan(await freePort()));
    } catch (error) {
      // Another process can take the port before the server binds it.
      if (attempt === PORT_ATTEMPTS || !/already in use/i.test(String(error))) throw error;
    }
  }
}

async function launch({ url, files, commands, stopSignal, probe }: Launch): Promise<Server> {
  const owner = unprivilegedOwner();
  const directory = mkdtempSync(join(tmpdir(), 'ambit-server-'));
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(directory, name), text, { mode: 0o600 });
    if (owner) chownSync(join(directory, name), owner.uid, owner.gid);
  }
  if (owner) chownSync(directory, owner.uid, owner.gid);

  const supervisor = spawn(
    process.execPath,
    [SUPERVISOR, JSON.stringify({ directory, owner, commands, stopSignal })],
    // Detached, so that Ctrl-C does not end it before it has cleaned up.
    { detached: true, stdio: ['pipe', 'ignore', 'pipe'] },
  );
  let log = '';
  let running = true;
  supervisor.stderr.on('data', (text) => (log = (log + String(text)).slice(-LOG_TAIL)));
  const closed = once(supervisor, 'close').then(() => (running = false));
  const handles = [supervisor, supervisor.stdin as Socket, supervisor.stderr as Socket];

  async function stop(): Promise<void> {
    if (!running) return;
    for (const handle of handles) handle.ref();
    supervisor.stdin.end();
    await closed;
  }

  const deadline = Date.now() + START_TIMEOUT_MS;
  for (;;) {
    try {
      await (probe?.() ?? withClient(url, (client) => client.query('select 1')));
      // A server that a test forgets must not keep the run alive.
      for (const handle of handles) handle.unref();
      return { url, stop };
    } catch (cause) {
      if (!running || Date.now() > deadline) {
        await stop();
        throw new Error(`${commands.at(-1)?.join(' ')} did not start:\n${log}`, { cause });
      }
      await sleep(50);
    }
  }
}

// PostgreSQL and PgBouncer refuse to run as root.
export function unprivilegedOwner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string): number => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
