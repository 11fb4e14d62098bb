import { HttpException } from '@nestjs/common';
import { AmbitError } from 'ambit-uow';
import { DomainError } from '@desk/contracts';
import { ImportOptionError } from '@desk/import';
import { invalidFields, Problem } from './problem.js';

// Any other domain error is a 422: the request is wrong in itself. A 409 is for one that is sound,
// but that the state of the desk forbids.
const STATUS = new Map([
  ['WRONG_PASSWORD', 401],
  ['FORBIDDEN', 403],
  ['NOT_FOUND', 404],
  ['EMAIL_TAKEN', 409],
  ['IMPORT_IN_USE', 409],
  ['IMPORT_NOT_RECORDED', 409],
  ['ORDER_CLOSED', 409],
  ['ORDER_IMPORTED', 409],
  ['OUT_OF_STOCK', 409],
  ['OWN_ACCOUNT', 409],
  ['CUSTOMER_CHANGED', 409],
  ['PRICE_CHANGED', 409],
  ['PRODUCT_EXISTS', 409],
  ['SHIPMENT_CLOSED', 409],
  ['TAX_CHANGED', 409],
  ['INVALID_LINK', 410],
  ['TOO_MANY_ATTEMPTS', 429],
]);

// A unique key or a foreign key. Handlers look first, so these refuse only the loser of a race.
const LOST_RACE = new Set<unknown>(['23505', '23503']);

/** The answer to any failure. What the desk does not expect is a 500 that gives nothing away. */
export function toProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof DomainError) {
    return new Problem(STATUS.get(error.code) ?? 422, error.code, error.message, error.facts);
  }
  if (error instanceof ImportOptionError) return new Problem(400, 'INVALID_REQUEST', error.message);
  if (error instanceof HttpException && error.getStatus() === 404) {
    return new Problem(404, 'NOT_FOUND', `${error.message}. /docs lists the routes.`);
  }
  if (error instanceof HttpException && error.getStatus() < 500) {
    return new Problem(error.getStatus(), 'INVALID_REQUEST', error.message);
  }
  return (
    (error instanceof AmbitError ? fromAmbit(error) : undefined) ??
    new Problem(500, 'INTERNAL', 'The desk failed. Its log has the cause.')
  );
}

function fromAmbit(error: AmbitError): Problem | undefined {
  const { code, aggregate = 'record', id, sqlState, issues } = error;
  switch (LOST_RACE.has(sqlState) && code === 'CONSTRAINT' ? 'CONFLICT' : code) {
    case 'INVALID_QUERY':
      // Only the cursor comes from the caller unchecked. Any other bad query is the desk's own.
      if (!issues) return undefined;
      return invalidFields([{ field: 'after', detail: 'Must be the "next" of an earlier page' }]);
    case 'FORBIDDEN':
      return new Problem(403, code, 'Your role does not allow this. Ask an admin.');
    case 'NOT_FOUND':
      return new Problem(404, code, `There is no ${aggregate.toLowerCase()} ${String(id)}.`);
    case 'CONFLICT':
      return new Problem(409, 'CONFLICT', 'Another request changed the same data. Try again.');
    case 'KEY_REUSED':
      return new Problem(
        422,
        code,
        'That Idempotency-Key came with another request. Use a new one.',
      );
    case 'CONNECTION':
    case 'POOL_EXHAUSTED':
    case 'LOCKED':
    case 'TIMEOUT':
    case 'CLOSED':
      return new Problem(503, 'UNAVAILABLE', 'The database is busy or out of reach. Try again.');
    case 'COMMIT_UNKNOWN':
      return new Problem(
        500,
        code,
        'The database was lost while saving, so the change may have been made. Repeat it only with the same Idempotency-Key.',
      );
    default:
      return undefined;
  }
}
