import pg from 'pg';

/** Runs `work` on a connection of its own. */
export async function withClient<T>(
  url: string,
  work: (client: pg.Client) => Promise<T>,
): Promise<T> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 20_000 });
  // The query in flight rejects with the same error; an unheard event would end the process.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

export interface Address {
  /** A host name, or the folder of a Unix socket. */
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
}

/** Where `pg` would connect for this URL, with its defaults and `PG*` variables applied. */
export function addressOf(url: string): Address {
  const { host, port, user, password, database } = new pg.Client({ connectionString: url });
  return { host, port, user: user ?? '', password: password ?? '', database: database ?? '' };
}

/** The URL of the same database and user, behind a port on loopback that speaks no TLS. */
export function loopbackUrl(url: string, port: number): string {
  const { user, password, database } = addressOf(url);
  const login = [user, password].filter(Boolean).map(encodeURIComponent).join(':');
  return `postgres://${login}@127.0.0.1:${port}/${encodeURIComponent(database)}`;
}
