import { join } from 'node:path';
import { cachedFolder } from './cached-folder.js';

/** Installs these conda-forge packages, once for each machine, and gives the folder of their programs. */
export function condaPrograms(...packages: string[]): string {
  const prefix = cachedFolder(packages.join('+').replaceAll('=', '-'), (path, parent) => {
    try {
      parent.run('micromamba', [
        'create',
        '-y',
        '-q',
        '-p',
        path,
        '-c',
        'conda-forge',
        ...packages,
      ]);
    } catch (cause) {
      throw new Error(`This check needs micromamba, to install ${packages.join(', ')}.`, { cause });
    }
  });
  return join(prefix, 'bin');
}
