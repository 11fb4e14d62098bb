import { join } from 'node:path';
import { isFresh } from './build-record.js';
import { runStep } from './child.js';
import { withLock } from './lock.js';
import { ROOT } from './root.js';

/**
 * Runs a build script, unless `dist/<name>` was made from the files as they are.
 * @param {string} name
 * @param {readonly string[]} script The script's path, and its arguments.
 * @returns {Promise<void>}
 */
export async function buildIfStale(name, script) {
  if (isFresh(ROOT, name)) return;
  await withLock(join(ROOT, '.nx', name, 'build.lock'), async () => {
    if (!isFresh(ROOT, name)) await runStep(process.execPath, ['--import=tsx', ...script]);
  });
}
