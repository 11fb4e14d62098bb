import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '@tools/build';
import { Consumer } from './consumer.js';

/** Packs the checkout into `folder`, and gives the tarball's path. */
export function packTarball(folder: string): string {
  new Consumer(folder).run('npm', ['pack', ROOT]);
  return join(folder, readdirSync(folder)[0] ?? '');
}

/** Commits the working tree, as it is now, to a new repository in `folder`, and gives its URL. */
export function snapshotRepository(folder: string): string {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = execFileSync('git', listing, { cwd: ROOT, encoding: 'utf8' }).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), join(folder, file));
  }
  const settings = ['user.name=check', 'user.email=check@example.invalid', 'commit.gpgsign=false'];
  const copy = new Consumer(folder);
  for (const command of [['init'], ['add', '.'], ['commit', '--message=Snapshot']]) {
    copy.run('git', [...settings.flatMap((setting) => ['-c', setting]), ...command]);
  }
  return `git+${pathToFileURL(folder).href}`;
}
