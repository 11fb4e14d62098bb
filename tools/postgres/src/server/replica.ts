import { join } from 'node:path';
import { findServerBinaries } from './programs.js';
import { serverArguments, type Server } from './server.js';
import { startSupervised } from './supervised-server.js';

/** Starts a throw-away streaming replica of a server that `startServer` started. */
export async function startReplica(primary: Server): Promise<Server> {
  const binaries = findServerBinaries();
  if (!binaries) throw new Error('No PostgreSQL server is installed, so no replica can start.');
  return startSupervised((port) => {
    const url = new URL(primary.url);
    url.port = String(port);
    return {
      url: url.href,
      files: {},
      commands: [
        [
          join(binaries, 'pg_basebackup'),
          `--dbname=${primary.url}`,
          '--pgdata=data',
          '--write-recovery-conf',
          '--checkpoint=fast',
          '--no-sync',
        ],
        [
          join(binaries, 'postgres'),
          '-D',
          'data',
          ...serverArguments({ port, listen_addresses: '127.0.0.1', unix_socket_directories: '' }),
        ],
      ],
      stopSignal: 'SIGQUIT',
    };
  });
}
