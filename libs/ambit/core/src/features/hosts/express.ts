import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Ambit } from '../../api/ambit.js';
import { runtimeOf } from '../../engine/unit/runtime.js';
import { holdResponse } from './hold-response.js';
import { httpStatus } from './http-status.js';
import { checkHostOptions, type HostOptions } from './options.js';
import { serve } from './serve.js';

type Next = (error?: unknown) => void;

/** Express or Connect middleware that opens a request scope for each request. */
export function expressScope<Request extends IncomingMessage = IncomingMessage>(
  ambit: Ambit,
  options: HostOptions<Request> = {},
): (request: Request, response: ServerResponse, next: Next) => void {
  runtimeOf(ambit);
  checkHostOptions(options);
  return (request, response, next) => {
    // Express keeps the `next` of the router that the request has reached on the request.
    const fail: Next = (error) => ((request as { next?: Next }).next ?? next)(error);
    serve(ambit, options, {
      request,
      incoming: request,
      response,
      name: `HTTP ${request.method}`,
      proceed(conclude) {
        if (conclude) holdResponse(response, conclude, fail);
        next();
      },
      refuse(error) {
        response.statusCode = httpStatus(error);
        next(error ?? new Error('The request scope could not be opened.'));
      },
    });
  };
}
