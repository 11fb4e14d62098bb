import { Catch, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { toProblem } from './to-problem.js';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const problem = toProblem(error);
    // The request's line in the log carries it.
    if (problem.status >= 500 && error instanceof Error) response.err = error;
    // Cutting the connection is the only way left to tell the client that the answer is not whole.
    if (response.headersSent) return void response.destroy();

    const retryAfter = problem.status === 503 ? 1 : problem.extensions['retryAfter'];
    if (retryAfter) response.set('Retry-After', String(retryAfter));
    if (problem.status === 401) response.set('WWW-Authenticate', 'Bearer');
    response.status(problem.status).type('application/problem+json').json(problem.details());
  }
}
