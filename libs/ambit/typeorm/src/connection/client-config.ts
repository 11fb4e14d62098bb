import type { ConnectionOptions } from 'node:tls';
import pg from 'pg';
import { cannotConnect } from './pool.js';

/** The options for `pg`. It lets a URL overwrite `password` and `ssl`, so with those it gets no URL. */
export function clientConfig(url: string, options: pg.PoolConfig = {}): pg.PoolConfig {
  if (!options.password && options.ssl === undefined) return { ...options, connectionString: url };
  const { host, port, user, database, password, ssl } = parse(url);
  return {
    ...options,
    ...Object.fromEntries(new URLSearchParams(/\?([^#]*)/.exec(url)?.[1])),
    connectionString: undefined,
    host,
    port,
    user,
    database,
    password: options.password || password,
    ssl: options.ssl === undefined ? ssl : withCertificates(options.ssl, ssl),
  };
}

function parse(url: string): pg.Client {
  try {
    return new pg.Client({ connectionString: url });
  } catch (cause) {
    throw cannotConnect(cause);
  }
}

/** Adds the files that the URL names, where the option has none. */
function withCertificates(given: pg.PoolConfig['ssl'], ofUrl: unknown): pg.PoolConfig['ssl'] {
  const { ca, cert, key } = (ofUrl || {}) as ConnectionOptions;
  if (!given || !(ca ?? cert ?? key)) return given;
  const own = given === true ? {} : given;
  // `pg` hides `key` from a spread.
  return { ...own, ca: own.ca ?? ca, cert: own.cert ?? cert, key: own.key ?? key };
}
