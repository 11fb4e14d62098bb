import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { workspaceRoot } from '@nx/devkit';

/**
 * Writes a `tsconfig` that has only one project's files, so that its lint reads no other.
 * @param {string} root The project's folder.
 * @returns {string} The path of that file.
 */
export function narrowTsconfig(root) {
  const folder = join(workspaceRoot, '.nx', root);
  const file = join(folder, 'tsconfig.json');
  const config = {
    extends: join(workspaceRoot, 'tsconfig.json'),
    include: [join(workspaceRoot, root)],
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, JSON.stringify(config));
  return file;
}
