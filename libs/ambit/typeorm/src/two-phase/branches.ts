import { setTimeout as sleep } from 'node:timers/promises';
import { AmbitError } from 'ambit-uow';
import type { Statements } from './reserved-connections.js';

/** A database other than the home, which prepares its part of a commit. */
export interface BranchDatabase extends Statements {
  readonly name: string;
}

/** One database's prepared transaction in a two-phase commit. */
export interface Branch {
  readonly database: BranchDatabase;
  /** The id of the whole commit. */
  readonly id: string;
  /** It has only hex digits, dashes and colons after `ambit`, so it is safe as a literal. */
  readonly name: string;
}

const UUID = '[0-9a-f-]{36}';
const GONE = '42704';
const BEING_FINISHED = '55000';
const LONGEST_WAIT = 4_096;

/** A name is unique on a server, which several of the databases may share. */
export function branchOf(
  database: BranchDatabase,
  coordinator: string,
  id: string,
  position: number,
): Branch {
  return { database, id, name: `ambit:${coordinator}:${id}:${position}` };
}

/** A database's prepared transactions, of one coordinator or of any, with their ages in ms. */
export async function preparedIn(
  database: BranchDatabase,
  coordinator = UUID,
): Promise<(Branch & { age: number })[]> {
  const rows = await database.query(
    `select gid, split_part(gid, ':', 3) as id,
       (extract(epoch from clock_timestamp() - prepared) * 1000)::float8 as age
     from pg_prepared_xacts where database = current_database() and gid ~ $1 order by prepared`,
    `^ambit:${coordinator}:${UUID}:[0-9]+$`,
  );
  return rows.map(({ gid, id, age }) => ({
    database,
    id: String(id),
    name: String(gid),
    age: Number(age),
  }));
}

/** Commits or rolls back, and resolves once that is visible. Gives `false` if another did it. */
export async function finish({ database, name }: Branch, commit: boolean): Promise<boolean> {
  for (let wait = 1; ; wait *= 2) {
    try {
      await database.query(`${commit ? 'commit' : 'rollback'} prepared '${name}'`);
      return true;
    } catch (error) {
      const state = error instanceof AmbitError ? error.sqlState : undefined;
      if (state === GONE) return false;
      if (state !== BEING_FINISHED || wait > LONGEST_WAIT) throw error;
    }
    await sleep(wait);
  }
}
