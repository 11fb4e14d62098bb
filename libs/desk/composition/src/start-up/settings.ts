import { resolve } from 'node:path';
import { z } from 'zod';
import { onOrOff, readEnvironment, wholeNumber } from './environment.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

/** What every process of the desk reads from its environment. */
export interface DeskSettings {
  readonly url: string | undefined;
  readonly poolSize: number;
  readonly data: string;
  readonly holdSeconds: number;
  readonly carriers: ReadonlyMap<string, URL>;
  readonly logLevel: (typeof LOG_LEVELS)[number];
  readonly strict: boolean;
  readonly worker: {
    readonly concurrency: number;
    readonly lease?: number;
    readonly listen: boolean;
  };
}

const carriers = z.string().transform((text, context) => {
  const found = new Map<string, URL>();
  for (const entry of text.split(',')) {
    const [, name = '', url = ''] = /^([^=]+)=\s*(https?:\/\/.+)$/.exec(entry.trim()) ?? [];
    if (URL.canParse(url) && !found.has(name.trim())) found.set(name.trim(), new URL(url));
    else context.addIssue('must look like Name=https://host/rates,Other=https://host/rates');
  }
  return found;
});

const databaseUrl = z
  .string()
  .regex(
    /^postgres(ql)?:\/\//,
    'must look like postgres://user:password@host:5432/database. Unset it to use the embedded database',
  )
  .refine(
    isWellFormed,
    'is not a valid URL. In its user and password, write # as %23, / as %2F and ? as %3F',
  );

// pg takes a URL with no host, for a socket. An @ after the host is the end of a cut password.
function isWellFormed(text: string): boolean {
  const withHost = text.replace('@/', '@socket/');
  if (!URL.canParse(withHost)) return false;
  const { username, pathname, search, hash } = new URL(withHost);
  return !(pathname + hash).includes('@') && (username !== '' || !/^[^=]*@/.test(search));
}

export function readDeskSettings(env: NodeJS.ProcessEnv): DeskSettings {
  const given = readEnvironment(env, {
    DATABASE_URL: databaseUrl.optional(),
    DESK_POOL_SIZE: wholeNumber(2, 1000).default(10),
    DESK_DATA: z.string().default('.data'),
    DESK_ORDER_HOLD_SECONDS: wholeNumber(1, 365 * 86_400).default(3 * 86_400),
    DESK_CARRIERS: carriers.default(new Map()),
    LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).optional(),
    WORKER_CONCURRENCY: wholeNumber(1, 100).default(4),
    WORKER_LEASE_MS: wholeNumber(100, 86_400_000).optional(),
    WORKER_LISTEN: onOrOff.default(true),
  });
  return {
    url: given.DATABASE_URL,
    poolSize: given.DESK_POOL_SIZE,
    data: resolve(given.DESK_DATA),
    holdSeconds: given.DESK_ORDER_HOLD_SECONDS,
    carriers: given.DESK_CARRIERS,
    logLevel: given.LOG_LEVEL ?? (env['NODE_ENV'] === 'production' ? 'info' : 'warn'),
    strict: env['NODE_ENV'] === 'test',
    worker: {
      concurrency: given.WORKER_CONCURRENCY,
      lease: given.WORKER_LEASE_MS,
      listen: given.WORKER_LISTEN,
    },
  };
}
