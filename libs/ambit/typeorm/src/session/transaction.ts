import type { SessionOptions } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { Connection } from '../connection/connection.js';
import { isFatal, isSilence } from '../connection/driver-errors.js';
import type { Borrower } from '../connection/lender.js';
import type { Answer, Step } from '../connection/step.js';
import type { SessionSubscribers } from '../listeners/session-subscribers.js';
import type { Backend } from './backend.js';
import { askOutcome, receiptStep, type Receipt } from './outcome.js';
import { Savepoints } from './savepoints.js';
import { settingsSteps } from './settings.js';
import { translateError } from '../schema/translate-error.js';

export const COMMIT = { text: 'COMMIT' };
const ROLLBACK = [{ text: 'ROLLBACK' }];
const BEGIN = {
  'read-committed': 'BEGIN ISOLATION LEVEL READ COMMITTED',
  'repeatable-read': 'BEGIN ISOLATION LEVEL REPEATABLE READ',
  serializable: 'BEGIN ISOLATION LEVEL SERIALIZABLE',
};
const BEGIN_READ_ONLY = { text: 'BEGIN READ ONLY' };
const GUARD = { text: 'SAVEPOINT ambit_read' };
const NO_WRITES = { text: 'SET LOCAL transaction_read_only = on' };
const DROP_GUARD = { text: 'RELEASE ambit_read' };
const UNDO_GUARD = [{ text: 'ROLLBACK TO ambit_read' }, DROP_GUARD];

/** A session's use of connections: one for each read, until it needs a transaction, which pins one. */
export class Transaction {
  readonly savepoints = new Savepoints();
  connection: Connection | undefined;
  private receipt: Receipt | undefined;
  private tenantSent: string | undefined;

  /** @param opening What comes first in the transaction. With it, even a read pins. */
  constructor(
    private readonly backend: Backend,
    private readonly options: SessionOptions,
    private readonly borrower: Borrower,
    private readonly opening: (() => Step[]) | undefined,
    private readonly subscribers?: SessionSubscribers,
  ) {}

  /** Sends statements that neither write nor lock. */
  read(steps: readonly Step[]): Promise<void> {
    return this.needsPin ? this.pinned(steps) : this.alone(steps, this.options.readOnly);
  }

  /** Sends statements that the server will not let write. Their failure leaves the transaction usable. */
  readOnly(steps: readonly Step[]): Promise<void> {
    return this.needsPin ? this.guarded([NO_WRITES, ...steps], false) : this.alone(steps, true);
  }

  /** Sends statements that write or lock. */
  write(steps: readonly Step[]): Promise<void> {
    return this.pinned(this.receipt ? steps : [...steps, this.receiptStep()]);
  }

  async pinned(steps: readonly Step[]): Promise<void> {
    const [connection, head] = await this.pin();
    const all = head.length > 0 ? [...head, ...steps] : steps;
    this.check(all, await this.send(connection, all));
  }

  /** Sends statements in a savepoint of their own, which is undone if they fail or are not to be kept. */
  async guarded(steps: readonly Step[], keep: boolean): Promise<void> {
    let entered = false;
    try {
      await this.pinned([
        { ...GUARD, take: () => (entered = true) },
        ...steps,
        ...(keep ? [DROP_GUARD] : UNDO_GUARD),
      ]);
    } catch (error) {
      if (entered && this.connection) await this.send(this.connection, UNDO_GUARD, false);
      throw error;
    }
  }

  async rollbackToSavepoint(): Promise<void> {
    const steps = this.savepoints.rollback();
    this.tenantSent = undefined;
    if (steps && this.connection) this.check(steps, await this.send(this.connection, steps, false));
  }

  /** Sends the last writes and `ending`, which is `COMMIT` or `PREPARE TRANSACTION`, and frees the connection. */
  async finish(steps: readonly Step[], ending: Step): Promise<void> {
    if (!this.connection && steps.length === 0 && ending === COMMIT) return;
    if (this.subscribers?.hearTransactions) {
      if (ending !== COMMIT) throw unheardOutcome();
      await this.write(steps);
      await this.subscribers.ask('BeforeTransactionCommit', this.connection as Connection);
      steps = [];
    }
    const [connection, head] = await this.pin();
    // The receipt, and the values that the server chooses, must leave it before it commits.
    const answersFirst = !this.receipt || steps.some(({ take }) => take);
    const all = [
      ...head,
      ...steps,
      ...(answersFirst ? [{ ...this.receiptStep(), flush: true }] : []),
      ending,
    ];
    const answer = await this.send(connection, all);
    const { replies, error } = answer;
    const tag = replies[all.length - 1]?.tag;
    if (
      tag === undefined &&
      error &&
      (isSilence(error) || (isFatal(error) && replies.length === all.length - 1))
    ) {
      this.connection = undefined;
      await this.abandon(connection);
      await this.resolve(error, ending === COMMIT, all.slice(replies.length));
      return this.subscribers?.tell('AfterTransactionCommit', connection);
    }
    if (tag === undefined) this.check(all, answer);
    this.connection = undefined;
    if (this.subscribers)
      await this.subscribers.tell(
        `AfterTransaction${tag === 'ROLLBACK' ? 'Rollback' : 'Commit'}`,
        connection,
      );
    connection.release();
    // PostgreSQL answers COMMIT with ROLLBACK, and no error, once a statement has failed.
    if (tag === 'ROLLBACK') {
      throw new AmbitError(
        'ROLLBACK_ONLY',
        'PostgreSQL rolled the unit back, since one of its statements had failed.',
      );
    }
  }

  async end(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    if (connection) await this.abandon(connection, this.subscribers);
  }

  private get needsPin(): boolean {
    return (
      this.connection !== undefined ||
      this.opening !== undefined ||
      this.options.isolation !== 'read-committed'
    );
  }

  private get tenant(): string | undefined {
    return this.backend.rowLevelSecurity ? (this.options.tenant?.() ?? '') : undefined;
  }

  private async alone(steps: readonly Step[], readOnly: boolean): Promise<void> {
    const { interrupt, lockTimeout } = this.options;
    // With no BEGIN, all that comes before the pipeline's Sync is one transaction.
    const settings = settingsSteps({
      statement_timeout: readOnly ? interrupt.remaining : undefined,
      lock_timeout: lockTimeout,
      'ambit.tenant': this.tenant,
    });
    const all = readOnly
      ? [BEGIN_READ_ONLY, ...settings, ...steps, COMMIT]
      : [...settings, ...steps];
    const connection = await this.borrow();
    let answer: Answer;
    try {
      answer = await this.send(connection, all);
    } catch (error) {
      connection.release();
      throw error;
    }
    if (answer.error && readOnly) await this.abandon(connection);
    else connection.release();
    this.check(all, answer);
  }

  /** The transaction's connection, and the statements that are due on it. */
  private async pin(): Promise<[Connection, Step[]]> {
    const { interrupt, isolation, readOnly, lockTimeout } = this.options;
    const { tenant } = this;
    const head: Step[] = [];
    if (this.connection) {
      interrupt.check();
      if (this.connection.lost) throw translateError(this.connection.lost, this.backend.schema);
      if (tenant !== this.tenantSent) head.push(...settingsSteps({ 'ambit.tenant': tenant }));
    } else {
      const opening = this.opening?.() ?? [];
      this.connection = await this.borrow();
      head.push(
        { text: readOnly ? `${BEGIN[isolation]} READ ONLY` : BEGIN[isolation] },
        ...settingsSteps({
          statement_timeout: interrupt.remaining,
          lock_timeout: lockTimeout,
          'ambit.tenant': tenant,
        }),
        ...opening,
      );
      if (this.subscribers?.hearTransactions)
        await this.beginAloud(this.connection, head.splice(0), this.subscribers);
    }
    this.tenantSent = tenant;
    return [this.connection, [...head, ...this.savepoints.take()]];
  }

  /** Begins in a round trip of its own, so that a subscriber's SQL can come first in the transaction. */
  private async beginAloud(
    connection: Connection,
    head: readonly Step[],
    subscribers: SessionSubscribers,
  ): Promise<void> {
    await subscribers.ask('BeforeTransactionStart', connection);
    this.check(head, await this.send(connection, head));
    await subscribers.ask('AfterTransactionStart', connection);
  }

  private async borrow(): Promise<Connection> {
    const connection = await this.backend.lender.borrow(this.borrower);
    try {
      this.options.interrupt.check();
      return connection;
    } catch (error) {
      connection.release();
      throw error;
    }
  }

  private async send(
    connection: Connection,
    steps: readonly Step[],
    interruptible = true,
  ): Promise<Answer> {
    const { observer, interrupt } = this.options;
    const { subscribers } = this;
    if (subscribers) {
      const heard = subscribers.beforeQueries(connection, steps);
      // No subscriber may keep a rollback from being sent.
      await (interruptible ? heard : heard.catch(() => undefined));
    }
    const log = this.backend.log?.isOn ? this.backend.log : undefined;
    const started = observer || subscribers || log ? performance.now() : 0;
    const answer = await (interruptible
      ? connection.send(steps, interrupt)
      : connection.sendBriefly(steps));
    if (observer) {
      const failure = this.failureOf(steps, answer);
      observer.roundTrip({
        statements: steps.map(({ text, values }) => ({ text, values })),
        ms: performance.now() - started,
        error: answer.error,
        failed: failure && { at: answer.replies.length, code: failure.code },
        server: connection.server,
      });
    }
    log?.report(steps, answer, performance.now() - started);
    if (subscribers)
      await subscribers.afterQueries(connection, steps, answer, performance.now() - started);
    answer.replies.forEach((reply, index) => steps[index]?.take?.(reply));
    return answer;
  }

  private check(steps: readonly Step[], answer: Answer): void {
    const failure = this.failureOf(steps, answer);
    if (failure) throw failure;
  }

  private failureOf(steps: readonly Step[], { replies, error }: Answer): AmbitError | undefined {
    if (!error) return undefined;
    const failure =
      steps[replies.length]?.explain?.(error as pg.DatabaseError) ??
      translateError(error, this.backend.schema);
    const interrupted = failure.code === 'TIMEOUT' || failure.code === 'CONNECTION';
    return (interrupted && this.options.interrupt.error) || failure;
  }

  private async abandon(connection: Connection, subscribers?: SessionSubscribers): Promise<void> {
    if (subscribers) await subscribers.tell('BeforeTransactionRollback', connection);
    const failure = connection.lost ?? (await this.send(connection, ROLLBACK, false)).error;
    if (subscribers) await subscribers.tell('AfterTransactionRollback', connection);
    connection.release(failure !== undefined);
  }

  private receiptStep(): Step {
    return receiptStep((receipt) => (this.receipt = receipt));
  }

  private async resolve(
    cause: Error,
    isCommit: boolean,
    unanswered: readonly Step[],
  ): Promise<void> {
    const { lender, schema } = this.backend;
    // A prepared transaction that nobody decides on is rolled back by recovery.
    const outcome = isCommit
      ? this.receipt &&
        (await askOutcome(lender, { ...this.borrower, interrupt: undefined }, this.receipt))
      : 'aborted';
    if (outcome === 'aborted') throw translateError(cause, schema);
    // Without the values that the server chose, the objects would not be those that were stored.
    if (outcome === 'committed' && !unanswered.some((step) => step.take && !step.flush)) return;
    throw new AmbitError(
      'COMMIT_UNKNOWN',
      `The connection was lost after COMMIT was sent (${cause.message}), and the server cannot say how it ended. ` +
        'Look before you run the operation again, or give it an idempotency key.',
      { cause },
    );
  }
}

function unheardOutcome(): AmbitError {
  return new AmbitError(
    'UNSUPPORTED_MAPPING',
    'A subscriber listens to transactions, and would not hear how a two-phase commit ends. Use `uow.afterCommit` instead.',
  );
}
