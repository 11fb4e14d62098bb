import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '@tools/build';
import { Folder } from './folder.js';

const SETTINGS = ['user.name=check', 'user.email=check@example.invalid', 'commit.gpgsign=false'];

/** Commits the working tree, as it is now, to a new repository at `path`. */
export function snapshotRepository(path: string): Folder {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = new Folder(ROOT).run('git', listing).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(path, file));
  }
  const copy = new Folder(path);
  copy.run('git', ['init', '--initial-branch=main']);
  commitAll(copy);
  return copy;
}

export function commitAll(repository: Folder): void {
  const settings = SETTINGS.flatMap((setting) => ['-c', setting]);
  repository.run('git', ['add', '.']);
  repository.run('git', [...settings, 'commit', '--no-verify', '--message=Snapshot']);
}
