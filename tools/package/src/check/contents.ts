import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Folder } from '@tools/checks';
import { manifest } from '../manifest.js';

const INSTALLED = `node_modules/${manifest.name}`;
const EXPECTED = /^(LICENSE|README\.md|package\.json|dist\/package\/[\w-]+\.(c?js|d\.c?ts))$/;

/** Fails if the package has a stray file, or brought another package along. */
export function checkInstalledAlone(consumer: Folder): void {
  const packages = readdirSync(join(consumer.path, 'node_modules'));
  assert.deepEqual(
    packages.filter((name) => !name.startsWith('.')),
    [manifest.name],
  );
  const files = readdirSync(join(consumer.path, INSTALLED), { recursive: true, encoding: 'utf8' })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => !['dist', 'dist/package'].includes(file));
  assert.deepEqual(
    files.filter((file) => !EXPECTED.test(file)),
    [],
  );
}
