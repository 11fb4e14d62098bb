import { join } from 'node:path';
import { ROOT } from '@tools/build';
import { cachedFolder, Folder } from '@tools/checks';

export interface Release {
  readonly commit: string;
  /** What its consumer programs import, and its lock file lacks. */
  readonly extraPackages: readonly string[];
}

/** The commits whose programs and data must keep working. */
export const RELEASES: readonly Release[] = [
  { commit: 'c46ce50376cdecfd3844f4611df91f892beafb99', extraPackages: ['@nestjs/typeorm@12.0.3'] },
];

/** A checkout of the release, with its packages installed and its own package built. */
export function buildRelease({ commit, extraPackages }: Release, repository = ROOT): Folder {
  const git = new Folder(repository);
  try {
    git.run('git', ['cat-file', '-e', `${commit}^{commit}`]);
  } catch (cause) {
    const message = `The release ${commit} is not in this clone's history. If the clone is shallow, run \`git fetch --unshallow\`.`;
    throw new Error(message, { cause });
  }
  const path = cachedFolder(`release-${commit}`, (path) => {
    const checkout = new Folder(path);
    git.run('git', [
      '-c',
      'core.autocrlf=false',
      'archive',
      `--output=${join(path, 'source.tar')}`,
      commit,
    ]);
    checkout.run('tar', ['-xf', 'source.tar']);
    const flags = ['--include=dev', '--ignore-scripts', '--prefer-offline'];
    checkout.run('npm', ['install', '--no-save', ...flags, ...extraPackages]);
    checkout.run('npm', ['run', 'prepare']);
  });
  return new Folder(path);
}
