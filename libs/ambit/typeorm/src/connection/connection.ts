import { randomUUID } from 'node:crypto';
import type { Interrupt } from '@ambit/core/internal';
import type pg from 'pg';
import { backendKeyOf, requestCancel } from './cancel.js';
import { isFatal, markFatal } from './driver-errors.js';
import { Formats, withoutHidden } from './formats.js';
import { StatementBatch } from './statement-batch.js';
import { PreparedStatements } from './prepared-statements.js';
import type { SqlCanceller, Target } from './sql-canceller.js';
import type { Answer, Step } from './step.js';

const CANCEL_INTERVAL = 200;
const CANCEL_ATTEMPTS = 25;
const PATIENCE = 5_000;

export interface Abilities {
  /** By default, statements stay prepared unless there is a pooler. */
  readonly prepare: boolean | undefined;
  /** Whether a pooler hands each transaction to another backend. Unset until that is known. */
  pooled?: boolean;
  /** Absent where a running statement cannot be cancelled. */
  readonly canceller?: SqlCanceller;
}

interface ClientState {
  readonly prepared: PreparedStatements;
  readonly formats: Formats;
  readonly label: string;
  lost: Error | undefined;
}

const STATE = Symbol.for('ambit.connection');

/** A borrowed client. */
export class Connection {
  /** Run when it goes back. */
  readonly onRelease: (() => void)[] = [];
  private readonly state: ClientState;
  private readonly cancels: Promise<void>[] = [];
  private released = false;
  private inTransaction = false;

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

  /** How to find its backend on the server. Behind a pooler, only its statements tell. */
  get backend(): { readonly pid: number } | { readonly label: string } {
    const { processID: pid } = backendKeyOf(this.client);
    return this.abilities.pooled === false ? { pid } : { label: this.state.label };
  }

  get server(): { address: string; port: number; namespace: string } | undefined {
    if (!this.abilities.canceller) return undefined;
    const { host, port, database = '' } = this.client as unknown as pg.Client;
    return { address: host, port, namespace: database };
  }

  /** One round trip. It never rejects. An interrupt cancels it on the server, which then answers. */
  send(steps: readonly Step[], interrupt?: Interrupt): Promise<Answer> {
    const { client, state } = this;
    const { pooled, prepare = pooled === false, canceller } = this.abilities;
    const all = state.formats.areStandard ? steps : state.formats.around(steps, this.inTransaction);
    this.inTransaction ||= steps[0]?.text.startsWith('BEGIN') ?? false;
    return new Promise((resolve) => {
      let stopCancelling: (() => void) | undefined;
      const stopListening =
        canceller &&
        interrupt?.listen(() => (stopCancelling = this.keepCancelling(canceller, all)));
      new StatementBatch(all, {
        types: client,
        prepared: prepare ? state.prepared : undefined,
        label: pooled ? state.label : undefined,
      }).run(client, (answer) => {
        stopListening?.();
        stopCancelling?.();
        if (answer.error && isFatal(answer.error)) state.lost ??= answer.error;
        resolve(all === steps ? answer : withoutHidden(all, answer));
      });
    });
  }

  /** As `send`, for what a live server answers at once, such as `ROLLBACK`. Silence ends the connection. */
  async sendBriefly(steps: readonly Step[]): Promise<Answer> {
    const timer = this.abilities.canceller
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
      this.abilities.pooled =
        replies[0]?.rows[0]?.[0] !== String(backendKeyOf(this.client).processID);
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
  private keepCancelling(canceller: SqlCanceller, steps: readonly Step[]): () => void {
    const started = performance.now();
    let [attempts, running, asking] = [1, true, false];
    const target = (): Target | undefined => {
      if (!running) return undefined;
      if (this.abilities.pooled !== false) return { label: this.state.label };
      const statements = [...new Set(steps.map(({ text }) => text))];
      const elapsed = performance.now() - started;
      return { pid: backendKeyOf(this.client).processID, statements, elapsed };
    };
    this.cancels.push(requestCancel(this.client));
    const timer = setInterval(() => {
      if (attempts++ >= CANCEL_ATTEMPTS)
        return this.cut('The server did not answer a cancel request');
      this.cancels.push(requestCancel(this.client));
      if (asking) return;
      asking = true;
      this.cancels.push(canceller.cancel(target).then(() => void (asking = false)));
    }, CANCEL_INTERVAL);
    return () => {
      running = false;
      clearInterval(timer);
    };
  }
}

function stateOf(client: pg.PoolClient & { [STATE]?: ClientState }): ClientState {
  if (client[STATE]) return client[STATE];
  const state: ClientState = {
    prepared: new PreparedStatements(),
    formats: new Formats(),
    label: `/* ambit ${randomUUID()} */ `,
    lost: undefined,
  };
  // While a client is lent out, the pool does not listen, and an unheard error ends the process.
  client.on('error', (error) => {
    markFatal(error);
    state.lost ??= error;
  });
  client.connection?.on('parameterStatus', ({ parameterName, parameterValue }) =>
    state.formats.changed(parameterName, parameterValue),
  );
  return (client[STATE] = state);
}
