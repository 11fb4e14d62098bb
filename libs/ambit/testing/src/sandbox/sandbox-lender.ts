import type { Interrupt } from '@ambit/core/internal';
import {
  ConnectionPool,
  POOL_TIMEOUT,
  type Answer,
  type Borrower,
  type Connection,
  type Lender,
  type Step,
} from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import { SavepointScript } from './savepoint-script.js';

// Code that drives a client itself could send a real COMMIT.
const NO_CLIENT = {
  on: (): void => undefined,
  release: (): void => undefined,
  query(): never {
    throw new AmbitError(
      'UNSUPPORTED_SQL',
      'A sandbox lends its connection only to scopes. Test a worker on a database of its own.',
    );
  },
};

/** A pool of one connection, which stays inside a transaction that is never committed. */
export class SandboxLender implements Lender {
  private readonly turns = new ConnectionPool(
    { idleCount: 1, waitingCount: 0, connect: async () => NO_CLIENT } as never,
    {
      size: 1,
      timeout: POOL_TIMEOUT,
      abilities: { prepare: false },
      close: async () => undefined,
    },
  );
  private ending: Promise<void> | undefined;

  private constructor(
    readonly own: Lender,
    private readonly held: Connection,
  ) {}

  static async open(own: Lender): Promise<SandboxLender> {
    const held = await own.borrow({});
    const { error } = await held.send([{ text: 'BEGIN ISOLATION LEVEL READ COMMITTED' }]);
    if (!error) return new SandboxLender(own, held);
    held.release(true);
    throw new AmbitError('CONNECTION', `Cannot open a sandbox: ${error.message}.`, {
      cause: error,
    });
  }

  async borrow(borrower: Borrower): Promise<Connection> {
    const turn = await this.turns.borrow(borrower);
    const script = new SavepointScript();
    return Object.assign(turn, {
      send: (steps: readonly Step[], interrupt?: Interrupt) =>
        script.play(steps, (played) => this.send(played, interrupt)),
    });
  }

  /** A unit that is still running fails from here on, and writes nothing. */
  rollback(): Promise<void> {
    return (this.ending ??= this.held
      .send([{ text: 'ROLLBACK' }])
      .then(({ error }) => this.held.release(error !== undefined)));
  }

  async close(): Promise<void> {
    await this.rollback();
    await this.own.close();
  }

  // This connection cannot be replaced, so a cancel request must land before its next statement.
  private async send(steps: readonly Step[], interrupt: Interrupt | undefined): Promise<Answer> {
    if (this.ending) return { replies: [], error: new Error('its sandbox was rolled back') };
    const answer = await this.held.send(steps, interrupt);
    await this.held.outwaitCancels();
    return answer;
  }
}
