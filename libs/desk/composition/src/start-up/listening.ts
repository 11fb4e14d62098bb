import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SettingError } from './failures.js';

const SHUTDOWN_GRACE_MS = 10_000;

/** Gives the address to open in a browser. `variable` is the one that set the port. */
export async function listen(
  server: Server,
  host: string,
  port: number,
  variable: string,
): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new SettingError(
      code === 'EADDRINUSE'
        ? `Port ${port} on ${host} is in use. Stop what is using it, or set ${variable} to another.`
        : `Cannot listen on ${host}, port ${port}: ${message}. Check HOST and ${variable}.`,
    );
  }
  const bound = server.address() as AddressInfo;
  if (['0.0.0.0', '::'].includes(bound.address)) return `http://localhost:${bound.port}`;
  return `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`;
}

/** Stops listening, and lets the requests in flight finish. */
export async function drain(server: Server): Promise<void> {
  const closed = once(server.close(), 'close');
  // close() ends only the kept-alive connections that are idle at that moment.
  const sweep = setInterval(() => server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_GRACE_MS);
  await closed;
  clearInterval(sweep);
  clearTimeout(deadline);
}
