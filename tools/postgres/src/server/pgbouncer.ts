import { addressOf, loopbackUrl } from './connection.js';
import { findPgBouncer } from './programs.js';
import type { Server, Settings } from './server.js';
import { startSupervised } from './supervised-server.js';

/** Starts PgBouncer in transaction mode, in front of the database at `url`. */
export async function startPgBouncer(url: string, settings: Settings = {}): Promise<Server> {
  const program = findPgBouncer();
  if (!program) throw new Error('PgBouncer is not installed. Install it, or put it on PATH.');
  const target = addressOf(url);
  const quote = (text: string): string => `"${text.replaceAll('"', '""')}"`;

  return startSupervised((port) => ({
    url: loopbackUrl(url, port),
    files: {
      'users.txt': `${quote(target.user)} ${quote(target.password)}\n`,
      'pgbouncer.ini': [
        '[databases]',
        `* = host=${target.host} port=${target.port}`,
        '[pgbouncer]',
        ...Object.entries({
          pool_mode: 'transaction',
          // Spreads transactions over the connections, so that leaked session state shows.
          server_round_robin: 1,
          max_client_conn: 500,
          ...settings,
          listen_addr: '127.0.0.1',
          listen_port: port,
          unix_socket_dir: '',
          auth_type: target.password ? 'scram-sha-256' : 'trust',
          auth_file: 'users.txt',
        }).map(([name, value]) => `${name} = ${value}`),
        '',
      ].join('\n'),
    },
    commands: [[program, 'pgbouncer.ini']],
    // SIGTERM and SIGINT wait for clients in some versions.
    stopSignal: 'SIGKILL',
  }));
}
