import type pg from 'pg';

const FATAL_SEVERITIES = ['FATAL', 'PANIC'];
const fatal = new WeakSet<object>();
const raw = new WeakSet<object>();

/** Whether an error leaves it open what the server did: it came from the socket, or from a pooler. */
export function isSilence(error: Error): boolean {
  const { code, severity, routine } = error as pg.DatabaseError;
  // Only PostgreSQL names the routine that failed.
  return (
    severity === undefined || code === undefined || (code.startsWith('08') && routine === undefined)
  );
}

/** Whether the connection is gone after this error. */
export function isFatal(error: Error): boolean {
  const { code = '', severity = '' } = error as pg.DatabaseError;
  return (
    isSilence(error) ||
    FATAL_SEVERITIES.includes(severity) ||
    code.startsWith('57P') ||
    fatal.has(error)
  );
}

/** `pg` keeps only the severity that the server has translated into the language of its messages. */
export function severityIsUnknown(error: pg.DatabaseError): boolean {
  return error.severity !== 'ERROR' && !isFatal(error);
}

export function markFatal(error: Error): void {
  fatal.add(error);
}

/** Notes that the statement that failed was the application's own. */
export function markRaw(error: Error): void {
  raw.add(error);
}

/** Whether it is the driver's error for a statement of the application's own. */
export function isRaw(error: unknown): error is Error {
  return raw.has(error as object);
}
