import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Request, Response } from 'express';
import { readWebApp } from '../server/serve-web-app.js';
import { toProblem } from './to-problem.js';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  /** `webApp` is the folder of the built web app. */
  constructor(private readonly webApp: string) {}

  async catch(error: unknown, host: ArgumentsHost): Promise<void> {
    const response = host.switchToHttp().getResponse<Response>();
    const problem = toProblem(error);
    // The request's line in the log carries it.
    if (problem.status >= 500 && error instanceof Error) response.err = error;
    // Cutting the connection is the only way left to tell the client that the answer is not whole.
    if (response.headersSent) return void response.destroy();

    const retryAfter = problem.status === 503 ? 1 : problem.extensions['retryAfter'];
    if (retryAfter) response.set('Retry-After', String(retryAfter));
    if (problem.status === 401) response.set('WWW-Authenticate', 'Bearer');
    response.status(problem.status);

    const page = hasPage(problem.code, response.req) && (await readWebApp(this.webApp));
    if (page) response.set('Cache-Control', 'no-store').type('html').send(page);
    else response.type('application/problem+json').json(problem.details());
  }
}

// The web app asks for a sign-in at any address, and then opens that address again. It knows the
// role that the inspector needs, but would open any other forbidden address without end.
function hasPage(code: string, request: Request): boolean {
  const forInspector = /^\/inspector(\/|\?|$)/i.test(request.originalUrl);
  return (
    isNavigation(request) && (code === 'UNAUTHENTICATED' || (code === 'FORBIDDEN' && forInspector))
  );
}

// `Sec-Fetch-Mode` is not sent over plain HTTP, and Java's client asks for `text/html` by default.
function isNavigation(request: Request): boolean {
  return request.method === 'GET' && /application\/xhtml\+xml/.test(request.get('Accept') ?? '');
}
