import { existsSync, lstatSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Folder } from './folder.js';

const RECEIPT = 'complete';

/** Installs these conda-forge packages, once for each machine, and gives the folder of their programs. */
export function condaPrograms(...packages: string[]): string {
  // Not under the home folder: when the check runs as root, PostgreSQL runs as `nobody`.
  const user = process.getuid?.() ?? 0;
  const store = new Folder(join(tmpdir(), `ambit-programs-${user}`));
  if (lstatSync(store.path).uid !== user) {
    throw new Error(`${store.path} is another user's. Set TMPDIR to a folder of your own.`);
  }
  const name = packages.join('+').replaceAll('=', '-');
  const prefix = join(store.path, name);
  if (!existsSync(join(prefix, RECEIPT))) {
    rmSync(prefix, { recursive: true, force: true });
    try {
      store.run('micromamba', [
        'create',
        '-y',
        '-q',
        '-p',
        prefix,
        '-c',
        'conda-forge',
        ...packages,
      ]);
    } catch (cause) {
      throw new Error(`This check needs micromamba, to install ${packages.join(', ')}.`, { cause });
    }
    store.write(join(name, RECEIPT), '');
  }
  return join(prefix, 'bin');
}
