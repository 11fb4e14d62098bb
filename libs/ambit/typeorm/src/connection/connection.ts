import type { Interrupt } from '@ambit/core/internal';
import type pg from 'pg';
import { backendKeyOf, requestCancel } from './cancel.js';
import { Pipeline } from './pipeline.js';
import { PreparedStatements } from './prepared-statements.js';
import type { Answer, Step } from './step.js';

const CANCEL_INTERVAL = 200;
const CANCEL_ATTEMPTS = 25;
const PATIENCE = 5_000;

export interface Abilities {
  /** False behind a pooler that hands each transaction to another backend. Unset until that is known. */
  prepare: boolean | undefined;
  readonly cancel: boolean;
}

interface ClientState {
  readonly prepared: PreparedStatements;
  lost: Error | undefined;
}

const STATE = Symbol.for('ambit.connection');

/** Whether an error leaves it open what the server did: it came from the socket, or from a pooler. */
export function isSilence(error: Error): boolean {
  const { code, severity, routine } = error as pg.DatabaseError;
  // Only PostgreSQL names the routine that failed.
  return (
    severity === undefined || code === undefined || (code.startsWith('08') && routine === undefined)
  );
}

/** Whether the connection is gone after this error. */
export function isFatal(error: Error): boolean {
  const { code = '', severity } = error as pg.DatabaseError;
  return isSilence(error) || severity === 'FATAL' || severity === 'PANIC' || code.startsWith('57P');
}

/** A borrowed client. */
export class Connection {
  /** Run when it goes back. */
  readonly onRelease: (() => void)[] = [];
  private readonly state: ClientState;
  private readonly cancels: Promise<void>[] = [];
  private released = false;

  constructor(
    readonly client: pg.PoolClient,
    private readonly abilities: Abilities,
  ) {
    this.state = stateOf(client);
  }

  /** Why nothing more can be sent, if that is so. */
  get lost(): Error | undefined {
    return this.state.lost;
  }

  /** One round trip. It never rejects. An interrupt cancels it on the server, which then answers. */
  send(steps: readonly Step[], interrupt?: Interrupt): Promise<Answer> {
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const stop = this.abilities.cancel
        ? interrupt?.listen(() => void (timer = this.keepCancelling()))
        : undefined;
      const done = (answer: Answer): void => {
        stop?.();
        clearInterval(timer);
        if (answer.error && isFatal(answer.error)) this.state.lost ??= answer.error;
        resolve(answer);
      };
      this.client.query(
        new Pipeline(steps, this.abilities.prepare ? this.state.prepared : undefined, done),
      );
    });
  }

  /** As `send`, for what a live server answers at once, such as `ROLLBACK`. Silence ends the connection. */
  async sendBriefly(steps: readonly Step[]): Promise<Answer> {
    const timer = this.abilities.cancel
      ? setTimeout(() => this.cut('The server did not answer'), PATIENCE)
      : undefined;
    const answer = await this.send(steps);
    clearTimeout(timer);
    return answer;
  }

  /** Resolves once no cancel request is on its way that could hit the next statement. */
  async outwaitCancels(): Promise<void> {
    await Promise.all(this.cancels);
  }

  /** Learns whether there is a pooler in between, which gives clients a process id of its own making. */
  async probe(): Promise<void> {
    const { replies, error } = await this.send([{ text: 'select pg_backend_pid()' }]);
    if (!error)
      this.abilities.prepare =
        replies[0]?.rows[0]?.[0] === String(backendKeyOf(this.client).processID);
  }

  release(discard = false): void {
    if (this.released) return;
    this.released = true;
    // A late cancel request would hit the next borrower.
    this.client.release(discard || this.cancels.length > 0 || this.state.lost !== undefined);
    for (const listener of this.onRelease.splice(0)) listener();
  }

  private cut(reason: string): void {
    this.client.connection.stream.destroy(new Error(reason));
  }

  // A request that arrives between two statements is ignored.
  private keepCancelling(): NodeJS.Timeout {
    let attempts = 1;
    this.cancels.push(requestCancel(this.client));
    return setInterval(() => {
      if (attempts++ < CANCEL_ATTEMPTS) this.cancels.push(requestCancel(this.client));
      else this.cut('The server did not answer a cancel request');
    }, CANCEL_INTERVAL);
  }
}

function stateOf(client: pg.PoolClient & { [STATE]?: ClientState }): ClientState {
  if (client[STATE]) return client[STATE];
  const state: ClientState = { prepared: new PreparedStatements(), lost: undefined };
  // While a client is lent out, the pool does not listen, and an unheard error ends the process.
  client.on('error', (error) => (state.lost ??= error));
  return (client[STATE] = state);
}
