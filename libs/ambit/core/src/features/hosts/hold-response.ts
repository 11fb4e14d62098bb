import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { httpStatus } from './http-status.js';
import type { Conclude } from './serve.js';

const SENDERS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;

type Sender = (typeof SENDERS)[number];
type Senders = Record<Sender, (...args: unknown[]) => unknown>;

/**
 * Keeps a response from leaving until its unit has ended. If the commit fails, what the handler
 * sent is dropped with its headers, and `fail` gets a response on which nothing has been sent.
 * Gives a function that lets the response through, for a caller that ends the unit itself.
 */
export function holdResponse(
  response: ServerResponse,
  conclude: Conclude,
  fail: (error: unknown) => void,
): () => void {
  const senders = response as unknown as Senders;
  const originals = Object.fromEntries(SENDERS.map((name) => [name, senders[name]])) as Senders;
  const earlierHeaders = structuredClone({ ...response.getHeaders() });
  const held: [Sender, unknown[]][] = [];
  let passing = false;

  const release = (status: number, headers: OutgoingHttpHeaders): void => {
    passing = true;
    reset(response, status, headers);
    for (const [name, args] of held.splice(0)) originals[name].apply(response, args);
    if (!response.writableEnded && !response.writableNeedDrain) response.emit('drain');
  };
  const discard = (error: unknown): void => {
    if (passing) return void response.destroy(error as Error);
    // Later middleware, such as compression, has wrapped these and takes the response for ended.
    Object.assign(senders, originals);
    reset(response, httpStatus(error), earlierHeaders);
    response.statusMessage = '';
    fail(error);
  };

  for (const name of SENDERS) {
    senders[name] = (...args): unknown => {
      if (passing) return originals[name].apply(response, args);
      if (held.push([name, args]) === 1) {
        const status = name === 'writeHead' ? Number(args[0]) : response.statusCode;
        const headers = response.getHeaders();
        Object.defineProperty(response, 'headersSent', { value: true, configurable: true });
        conclude(status)
          .then(() => release(status, headers))
          .catch(discard);
      }
      return name === 'write' ? false : response;
    };
  }
  return () => void (passing ||= held.length === 0);
}

function reset(response: ServerResponse, status: number, headers: OutgoingHttpHeaders): void {
  Reflect.deleteProperty(response, 'headersSent');
  response.statusCode = status;
  for (const name of response.getHeaderNames()) if (!(name in headers)) response.removeHeader(name);
  for (const [name, value] of Object.entries(headers)) {
    if (value !== undefined && response.getHeader(name) !== value) response.setHeader(name, value);
  }
}
