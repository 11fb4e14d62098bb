import { randomUUID } from 'node:crypto';
import {
  reporting,
  type ChangeSet,
  type Runtime,
  type Session,
  type SqlStatement,
  type Store,
  type UnitContext,
  type Written,
  type WrittenByStore,
} from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { branchOf, finish, type Branch, type BranchDatabase } from './branches.js';
import { Decisions, RETENTION_MS } from './decisions.js';
import { ReservedConnections, type Statements } from './reserved-connections.js';

// Two units can wait on each other in two databases, which neither's deadlock detector sees.
const LOCK_TIMEOUT: SqlStatement = {
  text: "select set_config('lock_timeout', '10s', true) where current_setting('lock_timeout') = '0'",
};

/** Commits a unit in several databases: the others prepare, and the home's commit decides. */
export class Coordinator {
  readonly decisions: Decisions;
  /** All but the home. Every unit takes them in this order, so that last writes cannot deadlock. */
  readonly databases = new Map<Store, BranchDatabase>();
  private readonly connections: ReservedConnections[] = [];

  constructor(
    readonly id: string,
    private readonly home: Store,
    { registry }: Runtime,
  ) {
    this.decisions = new Decisions(this.reserve(home));
    for (const store of registry.stores) {
      if (store !== home)
        this.databases.set(store, { name: registry.nameOf(store), ...this.reserve(store) });
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.connections.map((connections) => connections.close()));
  }

  async commit(
    unit: UnitContext,
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<WrittenByStore> {
    const { sessions } = unit;
    const written = new Map<Store, readonly Written[]>();
    const { home } = this;
    const id = randomUUID();
    const began = Date.now();
    const branches: Branch[] = [];
    try {
      for (const [store, database] of this.databases) {
        if (!writers.has(store)) continue;
        const branch = branchOf(database, this.id, id, branches.length);
        branches.push(branch);
        const session = sessions.of(store) as Required<Session>;
        written.set(store, await session.prepare(adding(writers.get(store), []), branch.name));
      }
      const decision = this.decisions.toCommit(
        id,
        branches.map(({ database }) => database.name),
      );
      written.set(home, await sessions.of(home).commit(adding(writers.get(home), [decision])));
    } catch (error) {
      await sessions.end();
      const committed = isUnknown(error) ? await this.findOut(id, began) : false;
      if (committed !== undefined) await this.finishAll(unit, branches, committed);
      if (committed === false) throw explained(error);
      // The answer that was lost had the keys and versions for the home database's objects.
      if (!committed || writers.get(home)?.writes.length) throw error;
      return written;
    }
    // What follows may have to borrow from a pool, so the unit's own connections go back first.
    await sessions.end();
    await this.finishAll(unit, branches, true);
    return written;
  }

  private reserve(store: Store): Statements {
    const connections = new ReservedConnections(store);
    this.connections.push(connections);
    return { query: (text, ...values) => connections.query(text, ...values) };
  }

  /** Whether the home database committed, if it can say. */
  private async findOut(id: string, began: number): Promise<boolean | undefined> {
    const committed = await this.decisions.settle(id).catch(() => undefined);
    // After so long, the row of a commit may have been swept away.
    return committed === false && Date.now() - began > RETENTION_MS / 2 ? undefined : committed;
  }

  private async finishAll(unit: UnitContext, branches: Branch[], commit: boolean): Promise<void> {
    const outcome = commit ? 'committed' : 'rolled back';
    await Promise.all(
      branches.map((branch) => {
        const summary = `The unit ${outcome}, but ${branch.database.name} could not be told, and holds its locks until recovery`;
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
  if (error instanceof AmbitError && error.sqlState === '0A000' && /NOTIFY/.test(error.message)) {
    const message =
      'A database other than the home sent NOTIFY, as the outbox does, and so cannot prepare. ' +
      'Nothing was written. Make it the `home` of `twoPhaseCommit()`.';
    return new AmbitError(error.code, message, { cause: error.cause, sqlState: error.sqlState });
  }
  if (!(error instanceof AmbitError) || error.constraint !== 'ambit_decided_once') return error;
  return new AmbitError(
    'CONFLICT',
    'Recovery took this two-phase commit for abandoned, and rolled it back. Nothing was written. ' +
      'Run the operation again, or raise `abandonAfter`.',
    { reason: 'serialization', cause: error.cause },
  );
}
