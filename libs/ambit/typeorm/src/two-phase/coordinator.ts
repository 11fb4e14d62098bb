import { randomUUID } from 'node:crypto';
import {
  reporting,
  type ChangeSet,
  type Session,
  type SqlStatement,
  type Store,
  type UnitOfWork,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { branchOf, finish, type Branch } from './branches.js';
import { RETENTION_MS, type Decisions } from './decisions.js';

// Two units can wait on each other in two databases, which neither's deadlock detector sees.
const LOCK_TIMEOUT: SqlStatement = {
  text: "select set_config('lock_timeout', '10s', true) where current_setting('lock_timeout') = '0'",
};

/** Commits a unit in several databases: the others prepare, and the home's commit decides. */
export class Coordinator {
  constructor(
    readonly id: string,
    readonly decisions: Decisions,
  ) {}

  async commit(
    unit: UnitOfWork,
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<void> {
    const { registry, sessions } = unit;
    const { home } = this.decisions;
    const id = randomUUID();
    const began = Date.now();
    // Every unit takes the databases in one order, so that their last writes cannot deadlock.
    const others = registry.stores.filter((store) => store !== home && writers.has(store));
    const branches: Branch[] = [];
    try {
      for (const store of others) {
        const branch = branchOf(store, this.id, id, branches.length);
        branches.push(branch);
        await (sessions.of(store) as Required<Session>).prepare(
          adding(writers.get(store), []),
          branch.name,
        );
      }
      const decision = this.decisions.toCommit(
        id,
        others.map((store) => registry.nameOf(store)),
      );
      await sessions.of(home).commit(adding(writers.get(home), [decision]));
    } catch (error) {
      await sessions.end();
      const committed = isUnknown(error) ? await this.findOut(id, began) : false;
      if (committed !== undefined) await this.finishAll(unit, branches, committed);
      if (committed === false) throw explained(error);
      // The answer that was lost had the keys and versions for the home database's objects.
      if (!committed || writers.get(home)?.writes.length) throw error;
      return;
    }
    // What follows borrows connections, so the unit's own must be back in their pools.
    await sessions.end();
    await this.finishAll(unit, branches, true);
  }

  /** Whether the home database committed, if it can say. */
  private async findOut(id: string, began: number): Promise<boolean | undefined> {
    const committed = await this.decisions.settle(id).catch(() => undefined);
    // After so long, the row of a commit may have been swept away.
    return committed === false && Date.now() - began > RETENTION_MS / 2 ? undefined : committed;
  }

  private async finishAll(unit: UnitOfWork, branches: Branch[], commit: boolean): Promise<void> {
    const outcome = commit ? 'committed' : 'rolled back';
    await Promise.all(
      branches.map((branch) => {
        const summary = `The unit ${outcome}, but ${unit.registry.nameOf(branch.store)} could not be told, and holds its locks until recovery`;
        return reporting(
          (warning) => unit.warn(warning),
          'IN_DOUBT',
          summary,
          () => finish(branch, commit),
        );
      }),
    );
  }
}

function adding(changes: ChangeSet | undefined, last: SqlStatement[]): ChangeSet {
  return {
    checks: changes?.checks ?? [],
    writes: changes?.writes ?? [],
    first: [LOCK_TIMEOUT, ...(changes?.first ?? [])],
    last: [...(changes?.last ?? []), ...last],
  };
}

function isUnknown(error: unknown): error is AmbitError {
  return error instanceof AmbitError && error.code === 'COMMIT_UNKNOWN';
}

/** The error for a commit that is known not to have happened. */
function explained(error: unknown): unknown {
  if (isUnknown(error)) {
    const message = 'A connection was lost during a two-phase commit. Nothing was written.';
    return new AmbitError('CONNECTION', message, { cause: error.cause });
  }
  if (!(error instanceof AmbitError) || error.constraint !== 'ambit_decided_once') return error;
  return new AmbitError(
    'CONFLICT',
    'Recovery took this two-phase commit for abandoned, and rolled it back. Nothing was written. ' +
      'Run the operation again, or raise `abandonAfter`.',
    { reason: 'serialization', cause: error.cause },
  );
}
