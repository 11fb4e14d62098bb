import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Ambit } from '../../api/ambit.js';
import { outsideScope } from '../../engine/unit/ambient.js';
import { runtimeOf } from '../../engine/unit/runtime.js';
import { holdResponse } from './hold-response.js';
import { httpStatus } from './http-status.js';
import { checkHostOptions, type HostOptions } from './options.js';
import { serve, type Conclude } from './serve.js';

/** The part of Fastify's request that Ambit reads. */
export interface FastifyRequestLike {
  readonly raw: IncomingMessage;
  readonly headers: IncomingHttpHeaders;
  readonly routeOptions: { readonly url?: string | undefined };
}

interface Reply {
  readonly raw: ServerResponse;
  readonly statusCode: number;
  code(status: number): unknown;
  getHeaders(): Record<string, unknown>;
  headers(values: Record<string, unknown>): unknown;
  removeHeader(name: string): unknown;
}

type Done = (error?: unknown) => void;

interface Hooks {
  addHook(name: string, hook: (...args: never[]) => void): unknown;
}

/** A Fastify plugin that opens a request scope for each request. Register it before the routes. */
export function fastifyScope<Request extends FastifyRequestLike = FastifyRequestLike>(
  ambit: Ambit,
  options: HostOptions<Request> = {},
): (app: unknown) => Promise<void> {
  runtimeOf(ambit);
  checkHostOptions(options);
  const gates = new WeakMap<Reply, (done: Done) => void>();

  const onRequest = (request: Request, reply: Reply, done: Done): void =>
    serve(ambit, options, {
      request,
      incoming: request.raw,
      response: reply.raw,
      name: `${request.raw.method} ${request.routeOptions.url ?? '(no route)'}`,
      proceed(conclude) {
        if (conclude) gates.set(reply, gateOf(reply, conclude));
        done();
      },
      refuse(error) {
        reply.code(httpStatus(error));
        done(error ?? new Error('The request scope could not be opened.'));
      },
    });
  const onSend = (_request: Request, reply: Reply, _payload: unknown, done: Done): void => {
    const running = gates.get(reply);
    if (running) running(done);
    else done();
  };
  const plugin = async (app: unknown): Promise<void> => {
    (app as Hooks).addHook('onRequest', onRequest);
    if (options.unit) (app as Hooks).addHook('onSend', onSend);
  };
  // Without this, the hooks would reach only the routes of the plugin itself.
  return Object.assign(plugin, { [Symbol.for('skip-override')]: true });
}

/** Gives the function that lets a reply go on once its unit has ended. */
function gateOf(reply: Reply, conclude: Conclude): (done: Done) => void {
  const earlierHeaders = structuredClone({ ...reply.getHeaders() });
  let state: 'open' | 'ending' | 'ended' = 'open';
  // A handler that hijacks the reply, or writes to `reply.raw`, passes no `onSend` hook.
  const letThrough = holdResponse(reply.raw, conclude, () => reply.raw.end());
  return (done) => {
    if (state === 'ended') return done();
    // An async handler that calls `send` and returns nothing makes Fastify send again.
    if (state === 'ending') return;
    state = 'ending';
    letThrough();
    const goOn = (error?: unknown): void => {
      state = 'ended';
      outsideScope(() => done(error));
    };
    conclude(reply.statusCode).then(goOn, (error: unknown) => {
      for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
      reply.headers(earlierHeaders);
      reply.code(httpStatus(error));
      goOn(error);
    });
  };
}
