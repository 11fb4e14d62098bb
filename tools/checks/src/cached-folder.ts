import { existsSync, lstatSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Folder } from './folder.js';

const RECEIPT = '.complete';

/** Gives the path of a folder outside the checkout, which `fill` makes once for each machine. */
export function cachedFolder(name: string, fill: (path: string, parent: Folder) => void): string {
  // Not under the home folder: when a check runs as root, PostgreSQL runs as `nobody`.
  const user = process.getuid?.() ?? 0;
  const cache = new Folder(join(tmpdir(), `ambit-cache-${user}`));
  if (lstatSync(cache.path).uid !== user) {
    throw new Error(`${cache.path} is another user's. Set TMPDIR to a folder of your own.`);
  }
  const path = join(cache.path, name);
  if (!existsSync(join(path, RECEIPT))) {
    rmSync(path, { recursive: true, force: true });
    fill(path, cache);
    cache.write(join(name, RECEIPT), '');
  }
  return path;
}
