import type {
  Cells,
  ChangeSet,
  Cursor,
  EntityModel,
  Include,
  KeyRequest,
  Loaded,
  LoadRequest,
  NamedLock,
  QueryResult,
  Selection,
  Session,
  SessionOptions,
  SetLog,
  SetWrite,
  SetWritten,
  SideEffect,
  SqlStatement,
  Watch,
  Written,
} from '@ambit/core/internal';
import pg from 'pg';
import type { Connection } from '../connection/connection.js';
import { toResult, type Reply, type Step } from '../connection/step.js';
import { planFlush, type Flush } from '../flush/flush-steps.js';
import { lockRootsSteps } from '../flush/lock-roots.js';
import { OwnWrites } from '../flush/own-writes.js';
import { loggedByRunner } from '../listeners/data-source-log.js';
import type { SessionSubscribers } from '../listeners/session-subscribers.js';
import { loadByKeys } from '../load/load-by-keys.js';
import { countAggregates, selectAggregates } from './select-aggregates.js';
import { reachOf, redirectsNames } from '../raw-sql/statement-reach.js';
import { lacksIndex, setSteps } from '../set-write/set-steps.js';
import { sendWatched, type Intent } from '../watch/watched-statements.js';
import type { Backend } from './backend.js';
import { keySteps } from './generate-keys.js';
import { lockSteps } from './named-lock.js';
import { resultKeys } from './result-keys.js';
import { rawStep, scopedSteps } from '../raw-sql/raw-steps.js';
import { COMMIT, Transaction } from './transaction.js';

const SCHEMA_CHANGE = /^(CREATE|ALTER|DROP|DO)\b/;

/** One scope's conversation with PostgreSQL. */
export class PostgresSession implements Session {
  private readonly transaction: Transaction;
  private readonly own = new OwnWrites();
  /** The unit's SQL has changed the role or the search path. */
  private isRedirected = false;
  private cursorsMade = 0;
  private cursorsOpen = 0;

  constructor(
    private readonly backend: Backend,
    private readonly options: SessionOptions,
    readonly subscribers?: SessionSubscribers,
  ) {
    const { interrupt, replica, observer, lockFirst } = options;
    const beneath = (): Connection[] =>
      options
        .enclosing()
        .flatMap((session) => (session as PostgresSession).transaction?.connection ?? []);
    const borrower = { interrupt, replica, observer, beneath, tenant: () => options.tenant?.() };
    const opening =
      lockFirst.length > 0 ? (): Step[] => lockRootsSteps(lockFirst, backend.schema) : undefined;
    this.transaction = new Transaction(backend, options, borrower, opening, subscribers);
  }

  get pinned(): boolean {
    return this.transaction.connection !== undefined;
  }

  async load(requests: readonly LoadRequest[]): Promise<(Loaded | undefined)[][]> {
    if (!this.backend.schema.isComplete) await this.inspect(requests.flatMap(withIncluded));
    const { steps, results } = loadByKeys(requests, this.backend.schema);
    await (requests.some(({ lock }) => lock)
      ? this.transaction.write(steps)
      : this.transaction.read(steps));
    return results();
  }

  async select(selection: Selection): Promise<Loaded[]> {
    if (!this.backend.schema.isComplete) await this.inspect(withIncluded(selection));
    return selectAggregates(selection, this.backend.schema, this.transaction);
  }

  async count(selection: Selection): Promise<number> {
    if (!this.backend.schema.isComplete) await this.inspect([selection]);
    return countAggregates(selection, this.backend.schema, this.transaction);
  }

  async read(
    statement: SqlStatement,
    readOnly: boolean,
    each: (cells: Cells) => void,
  ): Promise<void> {
    const steps = [{ ...rawStep(statement), each }];
    await (readOnly ? this.transaction.readOnly(steps) : this.transaction.read(steps));
  }

  async generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    if (!this.backend.schema.isComplete) await this.inspect(requests);
    const keys = requests.map((): string[] => []);
    const steps = requests.flatMap((request, index) =>
      keySteps(request, this.backend, keys[index] as string[]),
    );
    if (steps.length > 0) await this.transaction.read(steps);
    return keys;
  }

  async query(
    text: string,
    values: readonly unknown[],
    watches: (() => readonly Watch[]) | 'read-only',
    keysOf?: EntityModel,
  ): Promise<{ result: QueryResult; effects: SideEffect[] | undefined }> {
    const readOnly = watches === 'read-only';
    let last: Reply | undefined;
    const take = (reply: Reply): void => {
      last = reply;
      if (SCHEMA_CHANGE.test(reply.tag)) this.backend.schema.forget();
    };
    const steps = scopedSteps(text, values, readOnly).map((step) => ({
      ...step,
      describe: true,
      isLogged: loggedByRunner.has(values),
      take,
    }));
    let effects: SideEffect[] | undefined;
    this.isRedirected ||= !readOnly && redirectsNames(text);
    const reach = readOnly ? 'reads' : reachOf(text);
    if (readOnly) await this.transaction.readOnly(steps);
    else if (reach === 'reads') await this.transaction.write(steps);
    else effects = await this.sendWatched(steps, reach, watches());
    if (!keysOf) return { result: toResult(last as Reply), effects };
    if (!this.backend.schema.isComplete) await this.inspect([{ model: keysOf }]);
    const send = readOnly ? undefined : (more: Step[]) => this.transaction.pinned(more);
    const keys = await resultKeys(last as Reply, this.backend.schema.of(keysOf), send);
    return { result: { command: '', rowCount: keys.length, rows: [], keys }, effects };
  }

  async openCursor(text: string, values: readonly unknown[]): Promise<Cursor> {
    const { transaction, options } = this;
    const name = `ambit_cursor_${++this.cursorsMade}`;
    const declare = rawStep({ text: `DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, values });
    const letGo = async (): Promise<boolean> => {
      const isLast =
        --this.cursorsOpen === 0 && options.readOnly && options.isolation === 'read-committed';
      if (isLast) await transaction.end();
      return isLast;
    };
    this.cursorsOpen++;
    await transaction.guarded([declare], true).catch(async (error: unknown) => {
      await letGo();
      throw error;
    });
    let open = true;
    return {
      next: async (count) =>
        (await ask({ text: `FETCH ${count} FROM ${name}` }, (steps) => transaction.readOnly(steps)))
          .rows,
      close: async () => {
        if (!open) return;
        open = false;
        // A cursor that failed, or whose savepoint was rolled back, may be gone already.
        if (!(await letGo()) && this.pinned)
          await transaction.guarded([{ text: `CLOSE ${name}` }], true).catch(() => undefined);
      },
    };
  }

  async write(
    changes: ChangeSet,
    watches: readonly Watch[],
  ): Promise<{ written: Written[]; effects: SideEffect[] }> {
    const { steps, stages, written } = await this.plan(changes);
    const effects = await this.sendWatched(steps, stages, watches);
    for (const stage of stages)
      if (Array.isArray(stage) && stage[0]) this.own.noteFlush(stage[0].shape.table);
    return { written, effects };
  }

  lock(lock: NamedLock): Promise<void> {
    return this.transaction.pinned(lockSteps(lock));
  }

  async writeSet(
    write: SetWrite,
    watches: readonly Watch[],
    log: SetLog | undefined,
  ): Promise<SetWritten & { effects: SideEffect[] }> {
    const { schema } = this.backend;
    if (schema.knows(write.model) && lacksIndex(write, schema)) schema.forget();
    if (!schema.isComplete) await this.inspect([write]);
    const watched = watches.find(({ model }) => model === write.model.family)?.unlocked ?? [];
    const { steps, result } = setSteps(write, schema, watched, log);
    const effects = await this.sendWatched(steps, 'writes', watches);
    return { ...result(), effects };
  }

  async rereadCatalog(model: EntityModel): Promise<void> {
    this.backend.schema.forget();
    await this.inspect([{ model }]);
    this.backend.schema.of(model);
  }

  async hasWritten(): Promise<boolean> {
    if (!this.pinned) return false;
    const step = { text: 'select pg_current_xact_id_if_assigned()' };
    return (await ask(step, (steps) => this.transaction.pinned(steps))).rows[0]?.[0] != null;
  }

  savepoint(): void {
    this.transaction.savepoints.push();
  }

  releaseSavepoint(): void {
    this.transaction.savepoints.release();
  }

  rollbackToSavepoint(): Promise<void> {
    return this.transaction.rollbackToSavepoint();
  }

  commit(changes: ChangeSet | undefined): Promise<Written[]> {
    return this.finish(changes, COMMIT);
  }

  prepare(changes: ChangeSet | undefined, name: string): Promise<Written[]> {
    return this.finish(changes, { text: `PREPARE TRANSACTION ${pg.escapeLiteral(name)}` });
  }

  end(): Promise<void> {
    return this.transaction.end();
  }

  private async finish(changes: ChangeSet | undefined, ending: Step): Promise<Written[]> {
    const { steps = [], written = [] } = changes ? await this.plan(changes) : {};
    await this.transaction.finish(steps, ending);
    return written;
  }

  private async plan(changes: ChangeSet): Promise<Flush> {
    if (!this.backend.schema.isComplete) await this.inspect([...changes.checks, ...changes.writes]);
    return planFlush(changes, this.backend.schema, this.own, this.options.isolation);
  }

  private async sendWatched(
    steps: readonly Step[],
    intent: Intent,
    watches: readonly Watch[],
  ): Promise<SideEffect[]> {
    const { schema } = this.backend;
    if (!schema.isComplete) await this.inspect(watches);
    // The unit's own SQL may have dropped a table that it had loaded from.
    const present = watches.filter(({ model }) => schema.knows(model));
    return sendWatched(steps, intent, present, {
      schema,
      own: this.own,
      mayReadTables: !this.isRedirected,
      send: (all) => this.transaction.write(all),
    });
  }

  /** Reads the catalog, if a table that is needed was not there the last time. */
  private async inspect(uses: readonly { model: EntityModel }[]): Promise<void> {
    const { schema } = this.backend;
    if (!uses.every(({ model }) => schema.knows(model)))
      await this.transaction.read([schema.inspection()]);
  }
}

function withIncluded(read: Pick<LoadRequest, 'model' | 'include'>): { model: EntityModel }[] {
  const reach = ({ join, below }: Include): { model: EntityModel }[] => [
    { model: join.target },
    ...below.flatMap(reach),
  ];
  return [read, ...(read.include?.includes.flatMap(reach) ?? [])];
}

async function ask(step: Step, send: (steps: Step[]) => Promise<void>): Promise<Reply> {
  let answer: Reply | undefined;
  await send([{ ...step, take: (reply) => (answer = reply) }]);
  return answer as Reply;
}
