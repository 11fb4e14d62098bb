import { AmbitError, type AmbitErrorCode } from '../../base/ambit-error.js';

const STATUSES: Partial<Record<AmbitErrorCode, number>> = {
  INVALID_ID: 400,
  INVALID_MESSAGE: 400,
  INVALID_VALUE: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  CONSTRAINT: 409,
  LOCKED: 409,
  KEY_REUSED: 422,
  CLOSED: 503,
  CONNECTION: 503,
  POOL_EXHAUSTED: 503,
  TIMEOUT: 503,
};

/** The HTTP status that suits an error: 409 for a conflict, say, and 500 for what is not Ambit's. */
export function httpStatus(error: unknown): number {
  if (!(error instanceof AmbitError)) return 500;
  if (error.code === 'ROLLBACK_ONLY') return httpStatus(error.cause);
  return error.reason === 'expected-version' ? 412 : (STATUSES[error.code] ?? 500);
}
