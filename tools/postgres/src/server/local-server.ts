import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { findServerBinaries } from './programs.js';
import { serverArguments, type Server, type Settings } from './server.js';
import { startSupervised } from './supervised-server.js';

const INITDB_ARGUMENTS = [
  '--pgdata=data',
  '--username=postgres',
  '--pwfile=password',
  '--auth=scram-sha-256',
  '--encoding=UTF8',
  '--locale=C',
  '--no-sync',
];

/** Starts a private, throw-away PostgreSQL server from the local binaries, or those in a given folder. */
export async function startServer(
  settings: Settings = {},
  binaries = findServerBinaries(),
  environment: Readonly<Record<string, string>> = {},
): Promise<Server> {
  if (!binaries) {
    throw new Error('No PostgreSQL server is installed. Install one, or put initdb on PATH.');
  }
  const password = randomUUID();
  return startSupervised((port) => ({
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    files: { password },
    commands: [
      [join(binaries, 'initdb'), ...INITDB_ARGUMENTS],
      [
        'env',
        ...Object.entries(environment).map(([name, value]) => `${name}=${value}`),
        join(binaries, 'postgres'),
        '-D',
        'data',
        ...serverArguments({
          ...settings,
          port,
          listen_addresses: '127.0.0.1',
          unix_socket_directories: '',
        }),
      ],
    ],
    stopSignal: 'SIGQUIT',
  }));
}
