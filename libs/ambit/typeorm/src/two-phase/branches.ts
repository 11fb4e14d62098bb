import type { Store } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { rowsOf } from './decisions.js';

/** One database's prepared transaction in a two-phase commit. */
export interface Branch {
  readonly store: Store;
  /** The id of the whole commit. */
  readonly id: string;
  /** It has only hex digits, dashes and colons after `ambit`, so it is safe as a literal. */
  readonly name: string;
}

const GONE = '42704';
const BEING_FINISHED = '55000';

/** A name is unique on a server, which several of the databases may share. */
export function branchOf(store: Store, coordinator: string, id: string, position: number): Branch {
  return { store, id, name: `ambit:${coordinator}:${id}:${position}` };
}

/** This coordinator's prepared transactions in a database, with their ages in ms. */
export async function preparedIn(
  store: Store,
  coordinator: string,
): Promise<(Branch & { age: number })[]> {
  const rows = await rowsOf(
    store,
    `select gid, split_part(gid, ':', 3) as id,
       (extract(epoch from clock_timestamp() - prepared) * 1000)::float8 as age
     from pg_prepared_xacts where database = current_database() and gid ~ $1 order by prepared`,
    `^ambit:${coordinator}:[0-9a-f-]{36}:[0-9]+$`,
  );
  return rows.map(({ gid, id, age }) => ({
    store,
    id: String(id),
    name: String(gid),
    age: Number(age),
  }));
}

/** Commits or rolls back. Gives `false` if another process has done it, or is doing it. */
export async function finish({ store, name }: Branch, commit: boolean): Promise<boolean> {
  try {
    await rowsOf(store, `${commit ? 'commit' : 'rollback'} prepared '${name}'`);
    return true;
  } catch (error) {
    const state = error instanceof AmbitError ? error.sqlState : undefined;
    if (state === GONE || state === BEING_FINISHED) return false;
    throw error;
  }
}
