import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createTestDatabase } from '@tools/postgres';

const LAUNCHER = fileURLToPath(new URL('../../../tools/workspace/bin/app.js', import.meta.url));

/** Does what `npm start` does, on an empty database. Gives the one-time link that it prints. */
export async function startDesk() {
  const database = await createTestDatabase();
  const folder = await mkdtemp(join(tmpdir(), 'desk-web-'));
  const child = spawn(process.execPath, [LAUNCHER, 'api'], {
    env: {
      PATH: process.env['PATH'],
      PORT: '0',
      DATABASE_URL: database.url,
      DESK_DATA: folder,
    },
  });
  const ended = once(child, 'close');
  const link = new Promise<string>((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output = (output + chunk).slice(-10_000);
      const [, found] = /(http:\S+\/setup#\S+)\s/.exec(output) ?? [];
      if (found) resolve(found);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    ended.then(() => reject(new Error(`The desk ended before it was ready:\n${output}`)), reject);
  });
  const stop = async () => {
    child.kill();
    await ended;
    await database.drop();
    await rm(folder, { recursive: true, force: true });
  };
  return { link, stop, databaseUrl: database.url };
}
