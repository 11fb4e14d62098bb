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
export class IdentityError extends Error {
  override readonly name = 'IdentityError';

  constructor(
    readonly code: IdentityErrorCode,
    message: string,
    /** The figures in the message, for a program to read. */
    readonly facts: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}
