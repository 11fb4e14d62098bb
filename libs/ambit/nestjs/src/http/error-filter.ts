import { STATUS_CODES } from 'node:http';
import { Catch, HttpException, Logger, type ArgumentsHost } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { AmbitError, httpStatus } from 'ambit-uow';

const logger = new Logger('AmbitModule');

/** Answers an `AmbitError` with its status and code. Its message may name tables, so it is not sent. */
@Catch(AmbitError)
export class AmbitErrorFilter extends BaseExceptionFilter {
  override catch(error: AmbitError, host: ArgumentsHost): void {
    if (host.getType() !== 'http') throw error;
    const statusCode = httpStatus(error);
    if (statusCode >= 500) logger.error(error);
    const { code, issues } = error;
    const body = { statusCode, message: STATUS_CODES[statusCode], code, issues };
    super.catch(new HttpException(body, statusCode), host);
  }
}
