import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createAmbit, type Ambit } from 'ambit-uow';
import { embedded, postgres } from 'ambit-uow/typeorm';
import type { Sql } from './catalog.js';
import { copyRows, type Copied } from './copy-rows.js';

/** The tables that the desk's migrations put rows in. */
export const SEEDED_BY_DESK = ['desk.sample'];

const PATIENT = { warnAfter: { transactionMs: false } } as const;

/** Copies an embedded database, which it leaves as it is, into a migrated and empty one. All rows commit, or none. */
export async function moveDatabase(
  directory: string,
  url: string,
  seeded: readonly string[] = [],
): Promise<Copied> {
  if (!existsSync(join(directory, 'pgdata'))) {
    throw new Error(
      `There is no embedded database in ${directory}. Name the folder that holds pgdata.`,
    );
  }
  await using to = await createAmbit({
    databases: { main: postgres({ url, entities: [] }) },
    ...PATIENT,
  });
  await using from = await createAmbit({
    databases: { main: embedded({ directory, entities: [] }) },
    ...PATIENT,
  });
  return await inTransaction(from, (source) =>
    inTransaction(to, (target) => copyRows(source, target, seeded)),
  );
}

function inTransaction<T>(ambit: Ambit, work: (sql: Sql) => Promise<T>): Promise<T> {
  return ambit.run((uow) => work((text, values) => uow.sql(text, values)));
}
