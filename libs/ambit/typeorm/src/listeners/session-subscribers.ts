import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource, ObjectLiteral, QueryRunner } from 'typeorm';
import type { Connection } from '../connection/connection.js';
import type { Answer, Step } from '../connection/step.js';

type TransactionEvent = `${'Before' | 'After'}Transaction${'Start' | 'Commit' | 'Rollback'}`;
type Broadcast = (event: string, ...details: unknown[]) => Promise<void>;

const QUERY_HOOKS = ['beforeQuery', 'afterQuery'];
const TRANSACTION_HOOKS = ['Start', 'Commit', 'Rollback'].flatMap((moment) => [
  `beforeTransaction${moment}`,
  `afterTransaction${moment}`,
]);

/** Each `Subscriber.method` that listens to queries or transactions. */
export function sessionHooksOf(
  { subscribers }: DataSource,
  hooks = [...QUERY_HOOKS, ...TRANSACTION_HOOKS],
): string[] {
  return subscribers.flatMap((subscriber) =>
    hooks
      .filter((hook) => hook in subscriber)
      .map((hook) => `${subscriber.constructor.name}.${hook}`),
  );
}

/** Tells TypeORM's subscribers of one session's statements and transaction. */
export class SessionSubscribers {
  /** `queryRunner.data`, by which a subscriber carries what it heard of entities to the commit. */
  readonly data: ObjectLiteral = {};
  readonly hearTransactions: boolean;
  private readonly runners = new WeakMap<Connection, QueryRunner>();

  constructor(
    private readonly dataSource: DataSource,
    readOnly: boolean,
    private readonly warn: (warning: AmbitError) => void,
  ) {
    this.hearTransactions = !readOnly && sessionHooksOf(dataSource, TRANSACTION_HOOKS).length > 0;
  }

  /** A subscriber that throws fails the unit. */
  async ask(event: TransactionEvent, connection: Connection): Promise<void> {
    if (this.hearTransactions) await this.broadcast(connection, event);
  }

  /** For what a subscriber can no longer prevent. Its failure is a warning. */
  async tell(event: TransactionEvent, connection: Connection): Promise<void> {
    await this.ask(event, connection).catch((error: unknown) => this.report(event, error));
  }

  async beforeQueries(connection: Connection, steps: readonly Step[]): Promise<void> {
    for (const step of steps)
      if (isAmbits(step)) await this.broadcast(connection, 'BeforeQuery', step.text, step.values);
  }

  /** @param ms The time of the whole round trip. */
  async afterQueries(
    connection: Connection,
    steps: readonly Step[],
    { replies, error }: Answer,
    ms: number,
  ): Promise<void> {
    for (const [index, step] of steps.slice(0, replies.length + 1).entries()) {
      if (!isAmbits(step)) continue;
      const reply = replies[index];
      const outcome = [reply !== undefined, ms, reply, reply ? undefined : error];
      await this.broadcast(connection, 'AfterQuery', step.text, step.values, ...outcome).catch(
        (failure: unknown) => this.report('AfterQuery', failure),
      );
    }
  }

  private broadcast(connection: Connection, event: string, ...details: unknown[]): Promise<void> {
    const runner = this.runnerOn(connection);
    if (event.includes('Transaction')) {
      const isOpen = event.startsWith('After') === event.endsWith('Start');
      Object.assign(runner, { isTransactionActive: isOpen, transactionDepth: Number(isOpen) });
    }
    return (runner.broadcaster.broadcast as Broadcast).call(runner.broadcaster, event, ...details);
  }

  private runnerOn(connection: Connection): QueryRunner {
    const known = this.runners.get(connection);
    if (known) return known;
    const runner = this.dataSource.driver.createQueryRunner('master');
    // A runner that was kept must not reach a client that another unit has borrowed since.
    connection.onRelease.push(() => Object.assign(runner, { isReleased: true }));
    this.runners.set(connection, runner);
    return Object.assign(runner, {
      manager: this.dataSource.createEntityManager(runner),
      data: this.data,
      connect: () => Promise.resolve(connection.client),
      release: () => Promise.resolve(),
    });
  }

  private report(event: string, cause: unknown): void {
    const message = `A subscriber failed on ${event}: ${messageOf(cause)}`;
    this.warn(new AmbitError('HOOK_FAILED', message, { cause }));
  }
}

/** The application's own SQL is described, and TypeORM's runner tells of what passes through it. */
function isAmbits({ describe }: Step): boolean {
  return !describe;
}
