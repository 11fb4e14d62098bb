import { STATUS_CODES } from 'node:http';
import { Catch, Logger, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { Response } from 'express';
import { toProblem } from './to-problem.js';

@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new Logger('Desk');

  catch(error: unknown, host: ArgumentsHost): void {
    const { status, code, message, extensions } = toProblem(error);
    if (status >= 500) this.logger.error(error);
    host
      .switchToHttp()
      .getResponse<Response>()
      .status(status)
      .type('application/problem+json')
      .json({
        type: 'about:blank',
        title: STATUS_CODES[status],
        status,
        code,
        detail: message,
        ...extensions,
      });
  }
}
