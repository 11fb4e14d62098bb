/** The cryptography that identity needs. */
export abstract class Secrets {
  abstract newId(): string;

  /** Text that cannot be guessed, and that fits a URL. */
  abstract newToken(): string;

  abstract digest(token: string): string;

  abstract hashPassword(password: string): Promise<string>;

  /** With no hash it gives false, and takes as long, so that timing does not reveal who exists. */
  abstract verifyPassword(password: string, hash: string | null): Promise<boolean>;
}
