import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Folder } from '@tools/checks';

export const INSTALLED = 'node_modules/ambit-uow';

/** A user's project with the package that `checkout` packs, beside the release's own locked packages. */
export function projectWith(checkout: Folder, release: Folder, path: string): Folder {
  const user = new Folder(path);
  user.write('package.json', { private: true });
  mkdirSync(join(path, INSTALLED), { recursive: true });
  user.run('npm', ['pack', checkout.path]);
  const [tarball = ''] = readdirSync(path).filter((name) => name.endsWith('.tgz'));
  user.run('tar', ['-xf', tarball, '-C', INSTALLED, '--strip-components=1']);
  for (const name of readdirSync(join(release.path, 'node_modules'))) {
    const link = `node_modules/${name}`;
    if (link !== INSTALLED) symlinkSync(join(release.path, link), join(path, link), 'junction');
  }
  return user;
}

/** Copies a folder of the release into the user's project, without its tests. */
export function copySource(release: Folder, from: string, user: Folder, to: string): void {
  const filter = (path: string): boolean => !path.endsWith('.spec.ts');
  cpSync(join(release.path, from), join(user.path, to), { recursive: true, filter });
}

/** Compiles one folder of the user's project, with the release's compiler. */
export function compile(
  user: Folder,
  folder: string,
  type: string,
  config: object,
): Promise<string> {
  user.write(`${folder}/package.json`, { type });
  user.write(`${folder}/tsconfig.json`, config);
  return user.runAsync('node', ['node_modules/typescript/bin/tsc', '--project', folder]);
}
