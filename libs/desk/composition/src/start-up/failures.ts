import { AmbitError } from 'ambit-uow';
import { DomainError } from '@desk/contracts';

/** An environment variable or an argument that the desk cannot use. */
export class SettingError extends Error {
  override readonly name = 'SettingError';
}

/** What to print when a desk process fails. Only a fault in the code gets a stack trace. */
export function describeFailure(error: unknown): string {
  if (error instanceof SettingError || error instanceof DomainError) return error.message;
  if (!(error instanceof AmbitError)) return String((error as Error | undefined)?.stack ?? error);
  if (error.code === 'DATABASE_IN_USE') {
    return `${error.message}\nStop the other desk process first, or set DESK_DATA to another folder. To run several processes on one database, set DATABASE_URL.`;
  }
  return error.message;
}
