import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Folder } from '@tools/checks';
import { manifest } from '../manifest.js';

const INSTALLED = `node_modules/${manifest.name}`;
const EXPECTED = /^(LICENSE|README\.md|package\.json|dist\/package\/[\w-]+\.(c?js|d\.c?ts))$/;

/** The text of each installed file of the package. Fails if it has others, or brought a package along. */
export function installedAlone(consumer: Folder): Record<string, string> {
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
  return Object.fromEntries(files.map((file) => [file, consumer.read(`${INSTALLED}/${file}`)]));
}
