/** A server that a test or a test run started. */
export interface Server {
  readonly url: string;
  /** Ends the server and removes its files. */
  stop(): Promise<void>;
}

/** PostgreSQL settings by name, as in `postgresql.conf`. */
export type Settings = Readonly<Record<string, string | number>>;

const TEST_SETTINGS: Settings = {
  fsync: 'off',
  max_connections: 200,
  max_prepared_transactions: 20,
};

/** The arguments of `postgres` for a throw-away server. */
export function serverArguments(settings: Settings = {}): string[] {
  return Object.entries({ ...TEST_SETTINGS, ...settings }).flatMap(([name, value]) => [
    '-c',
    `${name}=${value}`,
  ]);
}
