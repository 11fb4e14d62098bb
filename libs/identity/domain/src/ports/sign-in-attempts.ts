export interface Attempt {
  readonly email: string;
  /** The client's network address. */
  readonly address: string;
}

/** Limits the guessing of passwords. It commits by itself, since a failed sign-in rolls back. */
export abstract class SignInAttempts {
  /** Counts the attempt as failed before it is made, or refuses it with `TOO_MANY_ATTEMPTS`. */
  abstract count(attempt: Attempt): Promise<void>;

  /** Takes back an attempt that succeeded. */
  abstract forgive(attempt: Attempt): Promise<void>;

  /** Forgets an account's failures. Those of the clients' addresses still count. */
  abstract unlock(email: string): Promise<void>;
}
