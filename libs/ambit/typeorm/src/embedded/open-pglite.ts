import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { PGlite as PGliteClass } from '@electric-sql/pglite';
import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { lockDirectory } from './directory-lock.js';
import type { ProtocolEngine } from './pglite-socket.js';

export interface OpenPGlite {
  readonly engine: ProtocolEngine;
  close(): Promise<void>;
}

/** Starts PGlite in memory, or in a directory that it then holds alone. */
export async function openPGlite(
  given: string | undefined,
  extensions: object | undefined,
): Promise<OpenPGlite> {
  const PGlite = await loadPGlite();
  const start = (dataDir?: string): Promise<InstanceType<typeof PGlite>> =>
    PGlite.create({ dataDir, extensions: extensions as never });
  if (given === undefined) {
    const engine = await start();
    return { engine, close: () => engine.close() };
  }
  const directory = resolve(given);
  let unlock: (() => void) | undefined;
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    unlock = await lockDirectory(directory);
    const data = existsSync(join(directory, 'PG_VERSION')) ? directory : join(directory, 'pgdata');
    if (!existsSync(data)) {
      // A first start that is killed must not leave half a database.
      const draft = `${data}.draft`;
      rmSync(draft, { recursive: true, force: true });
      await (await start(draft)).close();
      renameSync(draft, data);
    }
    const engine = await start(data);
    return { engine, close: () => engine.close().finally(unlock) };
  } catch (cause) {
    unlock?.();
    if (cause instanceof AmbitError) throw cause;
    throw new AmbitError(
      'CONNECTION',
      `Cannot open the embedded database in ${directory}: ${messageOf(cause)}`,
      { cause },
    );
  }
}

async function loadPGlite(): Promise<typeof PGliteClass> {
  let cause: unknown;
  // A bundler takes an import as optional only inside a try block.
  try {
    const { PGlite } = await import('@electric-sql/pglite');
    // This method came with 0.4. Before that, PGlite mishandles errors inside a transaction.
    if ('execProtocolRawStream' in PGlite.prototype) return PGlite;
  } catch (error) {
    cause = error;
  }
  const message =
    '`embedded()` needs PGlite 0.4 or newer. Run `npm install @electric-sql/pglite@latest`.';
  throw new AmbitError('INVALID_OPTION', message, { cause });
}
