import type { IncomingMessage, ServerResponse } from 'node:http';
import { types } from 'node:util';
import type { Ambit } from '../../api/ambit.js';
import { checkOptionNames, checkWhole, invalidOption } from '../../api/validate-options.js';
import { SECRET_NAMES } from '../../base/secret-names.js';
import { ambientRequest } from '../../engine/unit/ambient.js';
import { runtimeOf } from '../../engine/unit/runtime.js';
import { renderPage } from './page/page.js';
import { Recorder } from './recorder.js';

export interface InspectorOptions<Request> {
  /** Default: unless `NODE_ENV` is `production`. When off it records and serves nothing. */
  readonly enabled?: boolean | undefined;
  /** Must give `true` to let a request in. Default: only direct requests to `localhost`. */
  authorize?(request: Request): boolean | Promise<boolean>;
  /** How many operations to keep. Default 200. */
  readonly limit?: number;
  /** The operations to leave out: their names, or a test of a name. */
  readonly ignore?: readonly string[] | ((name: string) => boolean);
  /** Hides the properties and classes whose names match. Default: passwords, tokens and the like. */
  readonly redact?: RegExp;
}

type Next = (error?: unknown) => void;

/** A handler for Express or `node:http` that shows what each unit and read scope does, live. */
export function inspector<Request extends IncomingMessage = IncomingMessage>(
  ambit: Ambit,
  options: InspectorOptions<Request> = {},
): (request: Request, response: ServerResponse, next?: Next) => void {
  const runtime = runtimeOf(ambit);
  const production = process.env['NODE_ENV'] === 'production';
  checkOptionNames(options, ['enabled', 'authorize', 'limit', 'ignore', 'redact']);
  const { enabled = !production, limit = 200, ignore = [], redact = SECRET_NAMES } = options;
  const { authorize = production && enabled ? undefined : isLocal } = options;
  checkWhole('limit', limit, 1);
  if (typeof enabled !== 'boolean') throw invalidOption('enabled', enabled, 'true or false');
  if (!types.isRegExp(redact)) throw invalidOption('redact', redact, 'a regular expression');
  const isIgnored = nameTest(ignore);
  if (typeof authorize !== 'function')
    throw invalidOption('authorize', authorize, 'a function, which production requires');
  if (!enabled)
    return (_request, response, next) => (next ? next() : send(response, 404, 'Not found.'));

  const recorder = new Recorder(ambit, limit, redact, isIgnored);
  runtime.plugins.push(recorder);
  const admits = async (request: Request): Promise<boolean> => {
    const scope = ambientRequest(ambit);
    if (!scope?.isOpen) return ambit.request(() => admits(request));
    recorder.mute(scope);
    return (await authorize(request)) === true;
  };
  return (request, response, next) => {
    admits(request)
      .then((admitted) =>
        admitted
          ? answer(recorder, request, response)
          : send(response, 403, 'You may not use the inspector.'),
      )
      .catch((error: unknown) =>
        next && error ? next(error) : send(response, 500, 'The inspector failed.'),
      );
  };
}

function nameTest(ignore: InspectorOptions<never>['ignore']): (name: string) => boolean {
  if (typeof ignore === 'function') return ignore;
  if (Array.isArray(ignore) && ignore.every((name) => typeof name === 'string'))
    return (name) => ignore.includes(name);
  throw invalidOption('ignore', ignore, 'an array of names, or a function');
}

// The data is asked for in the query, so the page works at any path, with or without a last slash.
function answer(recorder: Recorder, request: IncomingMessage, response: ServerResponse): void {
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return send(response, 405, 'Use GET.', { allow: 'GET, HEAD' });
  const query = new URLSearchParams(request.url?.split('?')[1]);
  if (query.has('data')) {
    const data = {
      operations: recorder.list(),
      selected: recorder.find(Number(query.get('data'))),
    };
    return send(response, 200, JSON.stringify(data), { 'content-type': 'application/json' });
  }
  const { html, policy } = renderPage();
  send(response, 200, html, {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': policy,
  });
}

function send(response: ServerResponse, status: number, body: string, headers = {}): void {
  response.writeHead(status, {
    'content-type': 'text/plain; charset=utf-8',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  response.end(body);
}

// A proxy on this machine, or a page whose own name resolves to it, also comes from loopback.
function isLocal({ socket, headers }: IncomingMessage): boolean {
  return (
    /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? '') &&
    /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(headers.host ?? '') &&
    !headers['x-forwarded-for'] &&
    !headers.forwarded
  );
}
