import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Ambit } from '../../api/ambit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { messageOf } from '../../base/report.js';
import { runtimeOf } from '../../engine/unit/runtime.js';
import type { HostOptions } from './options.js';
import { whenClosed } from './when-closed.js';

/** Ends the request's unit as the status says. It rejects if a success can no longer be told. */
export type Conclude = (status: number) => Promise<void>;

/** One HTTP request, as a framework sees it. */
export interface Exchange<Request> {
  readonly request: Request;
  readonly incoming: IncomingMessage;
  readonly response: ServerResponse;
  /** The name of its unit. It goes into traces, so it must hold no ids. */
  readonly name: string;
  /** Passes the request on to its handlers. With one unit per request, it gets `conclude`. */
  proceed(conclude: Conclude | undefined): void;
  refuse(error: unknown): void;
}

/** Keeps a request scope open until the response has closed. */
export function serve<Request>(
  ambit: Ambit,
  options: HostOptions<Request>,
  exchange: Exchange<Request>,
): void {
  const { request, incoming, response } = exchange;
  const closed = whenClosed(incoming, response);
  let passedOn = false;
  const proceed = (conclude?: Conclude): void => {
    // A body's `data` and `end` events come from the socket, which is outside every scope.
    incoming.emit = AsyncResource.bind(incoming.emit, 'ambit.request', incoming);
    exchange.proceed(conclude);
    passedOn = true;
  };
  ambit
    .request(async (scope) => {
      if (options.user) scope.user = await options.user(request);
      if (options.tenant) scope.tenant = await options.tenant(request);
      if (options.unit) {
        const settings = { name: exchange.name, ...(options.unit === true ? {} : options.unit) };
        await inOneUnit(ambit, settings, closed, proceed);
      } else proceed();
      await closed;
    })
    .catch((cause: unknown) => {
      if (!passedOn) return exchange.refuse(cause);
      const message = `A resource of a request could not be disposed of: ${messageOf(cause)}`;
      runtimeOf(ambit).warn(new AmbitError('DISPOSE_FAILED', message, { cause }));
    });
}

/** Resolves when the unit has ended. It rejects only if the handlers never got the request. */
async function inOneUnit(
  ambit: Ambit,
  settings: object,
  closed: Promise<void>,
  proceed: (conclude: Conclude) => void,
): Promise<void> {
  const dropped = new AbortController();
  let answer: (status: number) => void;
  const answered = new Promise<number>((resolve) => (answer = resolve));
  let passedOn = false;
  const conclude: Conclude = async (status) => {
    answer(status);
    // `ended` is not set yet if the handlers answer at once.
    await answered;
    await (status < 400 ? ended : ended.catch(() => undefined));
  };
  const ended: Promise<void> = ambit.run(
    async () => {
      proceed(conclude);
      passedOn = true;
      const status = await answered;
      if (status < 400) return;
      throw new AmbitError(
        'ROLLBACK_ONLY',
        `The response has status ${status}, so its unit rolled back.`,
      );
    },
    { ...settings, signal: dropped.signal },
  );
  let running = true;
  void closed.then(() => running && dropped.abort(new Error('The client closed the connection.')));
  await ended.catch((error: unknown) => {
    if (!passedOn) throw error;
  });
  running = false;
}
