import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { addressOf, loopbackUrl } from '../server/connection.js';
import { Link } from './link.js';
import { Rules, type Trigger } from './rules.js';

/** Stands between a client and PostgreSQL, to count round trips and to cause faults. */
export interface DatabaseProxy {
  readonly url: string;
  /** How often a client has sent and then been answered, on all connections, logins aside. */
  readonly roundTrips: number;
  /** Sets the count to zero, and forgets the faults that have not fired. */
  reset(): void;
  /**
   * Ends the connection that next matches. The matching burst is lost, unless `deliver` is set.
   * Resolves when it has fired.
   */
  cutOn(trigger: Trigger & { readonly deliver?: boolean }): Promise<void>;
  /** Replaces the burst that next matches. Resolves when it has fired. */
  rewriteOn(trigger: Trigger, rewrite: (bytes: Buffer) => Buffer): Promise<void>;
  /** Drops every open connection. New ones are still accepted. */
  dropAll(): void;
  /** Drops every open connection and refuses new ones. */
  close(): Promise<void>;
}

export interface ProxyOptions {
  /** Drops cancel requests, as RDS Proxy does. */
  readonly dropCancels?: boolean;
}

const CANCEL_REQUEST = Buffer.from([0, 0, 0, 16, 4, 210, 22, 46]);

/** Starts a proxy on loopback for the database at `url`. It does not speak TLS. */
export async function startProxy(url: string, options: ProxyOptions = {}): Promise<DatabaseProxy> {
  const { host, port } = addressOf(url);
  const rules = new Rules();
  const links = new Set<Link>();
  let roundTrips = 0;

  const listener = createServer((client) => {
    const server = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    const link = new Link({ client, server }, rules, () => roundTrips++);
    links.add(link);
    if (options.dropCancels)
      client.once('data', (first: Buffer) => first.includes(CANCEL_REQUEST) && link.drop());
    const forget = (): void => void (client.closed && server.closed && links.delete(link));
    client.on('close', forget);
    server.on('close', forget);
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');

  const dropAll = (): void => links.forEach((link) => link.drop());
  return {
    url: loopbackUrl(url, (listener.address() as AddressInfo).port),
    get roundTrips() {
      return roundTrips;
    },
    reset: () => {
      roundTrips = 0;
      rules.clear();
    },
    cutOn: (trigger) =>
      rules.add(trigger, (bytes) => ({
        bytes: trigger.deliver ? bytes : Buffer.alloc(0),
        cut: true,
      })),
    rewriteOn: (trigger, rewrite) =>
      rules.add(trigger, (bytes) => ({ bytes: rewrite(bytes), cut: false })),
    dropAll,
    close: async () => {
      dropAll();
      await new Promise((closed) => listener.close(closed));
    },
  };
}
