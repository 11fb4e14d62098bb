// Installs the package in empty folders outside the checkout, and uses it there.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createTestDatabase, provideTestServer } from '@tools/postgres/server';
import { checkInstall } from '../src/check-install.js';
import { Consumer } from '../src/consumer.js';
import { packTarball, snapshotRepository } from '../src/package-sources.js';

const SOURCES = { tarball: packTarball, 'git-url': snapshotRepository };

const server = await provideTestServer();
const scratch = mkdtempSync(join(tmpdir(), 'ambit-package-'));
try {
  for (const [name, prepare] of Object.entries(SOURCES)) {
    console.log(`The package, from a ${name}:`);
    const { url } = await createTestDatabase();
    checkInstall(new Consumer(join(scratch, `uses-${name}`)), prepare(join(scratch, name)), url);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
  await server.stop();
}
