import { exec } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '@tools/build';

export const PEERS = join(ROOT, 'tools/bench/peers');

const INSTALL = 'npm install --no-save --ignore-scripts --no-audit --no-fund && npm run generate';
// Prisma would fetch an engine that only its migrations need, and report its use.
const OFFLINE = { PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };

let installing: Promise<unknown> | undefined;

/** Installs the other ORMs at their locked versions, generates Prisma's client, and gives their folder. */
export async function installPeers(): Promise<string> {
  await (installing ??= promisify(exec)(INSTALL, {
    cwd: PEERS,
    env: { ...process.env, ...OFFLINE },
  }));
  return PEERS;
}
