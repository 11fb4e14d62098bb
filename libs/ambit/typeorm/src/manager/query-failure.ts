import { AmbitError } from 'ambit-uow';
import { isFatal, isRaw } from '../connection/driver-errors.js';

// These cannot happen outside a scope, so only Ambit's message explains them.
const OF_SCOPES = ['READ_ONLY', 'ROLLBACK_ONLY', 'UNSUPPORTED_SQL', 'TIMEOUT'];

/** For each error that TypeORM was given, the one that the scope had thrown. */
const originals = new WeakMap<object, unknown>();

/** What TypeORM's logger and subscribers should see of a scope's failure. */
export function asDriverError(error: unknown): Error {
  const { cause } = error instanceof AmbitError ? error : { cause: undefined };
  const lost = (error as AmbitError)?.code === 'CONNECTION' && cause && isFatal(cause as Error);
  const given = (isRaw(cause) || lost ? cause : (error ?? new Error(String(error)))) as Error;
  const wrapped = Object(given) as Error;
  originals.set(wrapped, error);
  return wrapped;
}

/**
 * Makes TypeORM's `QueryFailedError` an `AmbitError` too. What was not the statement's failure,
 * such as that of a flush ahead of it, is thrown as it was.
 */
export function asQueryFailure(thrown: unknown): unknown {
  const driverError = (thrown as { driverError?: Error } | undefined)?.driverError;
  if (!driverError || !originals.has(driverError)) return thrown;
  const original = originals.get(driverError);
  if (!(original instanceof AmbitError) || original.cause !== driverError) return original;
  const failure = Object.assign(thrown as Error, { ...original });
  if (OF_SCOPES.includes(original.code)) failure.message = original.message;
  for (const brand of Object.getOwnPropertySymbols(AmbitError.prototype))
    Object.defineProperty(failure, brand, { value: true });
  return Object.defineProperty(failure, 'cause', { value: driverError, configurable: true });
}
