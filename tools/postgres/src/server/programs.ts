import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const SUFFIX = process.platform === 'win32' ? '.exe' : '';

// Packagers keep the server's programs off PATH, in a folder per version.
const VERSIONED_HOMES: readonly (readonly [parent: string, name: RegExp])[] = [
  ['/usr/lib/postgresql', /^\d/],
  ['/usr', /^pgsql-/],
  ['/opt/homebrew/opt', /^postgresql/],
  ['/usr/local/opt', /^postgresql/],
  ['/Applications/Postgres.app/Contents/Versions', /^\d/],
];

function searchPath(): string[] {
  return (process.env['PATH'] ?? '').split(delimiter).filter(Boolean);
}

function versionedFolders(): string[] {
  return VERSIONED_HOMES.filter(([parent]) => existsSync(parent)).flatMap(([parent, name]) =>
    readdirSync(parent)
      .filter((entry) => name.test(entry))
      .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
      .map((entry) => join(parent, entry, 'bin')),
  );
}

function locate(program: string, folders: readonly string[]): string[] {
  return folders.map((folder) => join(folder, program + SUFFIX)).filter((path) => existsSync(path));
}

/** The folder that holds `initdb` and `postgres`: the first on PATH, or the newest installed. */
export function findServerBinaries(): string | undefined {
  return locate('initdb', [...searchPath(), ...versionedFolders()])
    .map((initdb) => dirname(realpathSync(initdb)))
    .find((folder) => locate('postgres', [folder]).length > 0);
}

/** The path of `pgbouncer`, if it is installed. */
export function findPgBouncer(): string | undefined {
  return locate('pgbouncer', [...searchPath(), '/usr/sbin'])[0];
}

/** The path of `redis-server`, if it is installed. */
export function findRedis(): string | undefined {
  return locate('redis-server', searchPath())[0];
}
