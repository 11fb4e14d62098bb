import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runStep } from './child.js';
import { withLock } from './lock.js';
import { ROOT } from './root.js';

/** @typedef {Record<string, { version?: string, optional?: boolean }>} Packages */

// npm writes this file last, so without it an install was cut short.
const RECEIPT = 'node_modules/.package-lock.json';

// These override what `npm run -s`, `npm pack --dry-run` and NODE_ENV=production would pass down.
const FLAGS = [
  '--include=dev',
  '--loglevel=error',
  '--no-dry-run',
  '--ignore-scripts',
  '--no-audit',
  '--no-fund',
];

/**
 * Installs the locked packages, unless all of them are there.
 * @returns {Promise<void>}
 */
export async function installMissing() {
  if (isInstalled(ROOT)) return;
  await withLock(join(ROOT, '.nx/install.lock'), async () => {
    if (isInstalled(ROOT)) return;
    console.error('Installing packages...');
    const command = existsSync(join(ROOT, RECEIPT)) ? ['install', '--no-save'] : ['ci'];
    await runStep('npm', [...command, ...FLAGS]);
  });
}

/**
 * @param {string} root
 * @returns {boolean}
 */
export function isInstalled(root) {
  const wanted = packagesIn(join(root, 'package-lock.json'));
  const present = packagesIn(join(root, RECEIPT));
  if (!wanted || !present) return false;
  return Object.entries(wanted)
    .filter(([path, { optional }]) => path.includes('node_modules/') && !optional)
    .every(
      ([path, { version }]) => present[path]?.version === version && existsSync(join(root, path)),
    );
}

/**
 * @param {string} lockFile
 * @returns {Packages | undefined}
 */
function packagesIn(lockFile) {
  try {
    return JSON.parse(readFileSync(lockFile, 'utf8')).packages;
  } catch {
    return undefined;
  }
}
