import { DomainError } from '@desk/contracts';

export type IdentityErrorCode =
  | 'WRONG_PASSWORD'
  | 'WEAK_PASSWORD'
  | 'TOO_MANY_ATTEMPTS'
  | 'INVALID_LINK'
  | 'EMAIL_TAKEN'
  | 'OWN_ACCOUNT'
  | 'FORBIDDEN'
  | 'NOT_FOUND';

/** A request that breaks a rule of identity. The message is fit to show to the user. */
export class IdentityError extends DomainError<IdentityErrorCode> {
  override readonly name = 'IdentityError';
}
