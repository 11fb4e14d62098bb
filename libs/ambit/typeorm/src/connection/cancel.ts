import { connect } from 'node:net';
import type pg from 'pg';

const CANCEL_REQUEST = 80877102;
const TIMEOUT = 5_000;

/** What the server told a client about its backend. */
export function backendKeyOf(client: pg.ClientBase): { processID: number; secretKey: number } {
  return client as never;
}

/**
 * Asks the server, on a socket of its own, to cancel what a client is running. It may come too late.
 * It resolves when the server hangs up, which it does once it has told the backend.
 */
export function requestCancel(client: pg.ClientBase): Promise<void> {
  const { host, port } = client as pg.Client;
  const { processID, secretKey } = backendKeyOf(client);
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST, processID, secretKey].forEach((word, index) =>
    request.writeInt32BE(word, index * 4),
  );
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  // PgBouncer drops a request whose sender hangs up first.
  socket
    .on('error', () => undefined)
    .setTimeout(TIMEOUT, () => socket.destroy())
    .unref()
    .resume()
    .write(request);
  return new Promise((closed) => socket.on('close', () => closed()));
}
