import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import type { Secrets } from '@desk/identity/domain';

const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

/** Argon2id for passwords. A token has 256 random bits, so a fast digest is enough for it. */
export class Argon2Secrets implements Secrets {
  newId(): string {
    return randomUUID();
  }

  newToken(): string {
    return randomBytes(32).toString('base64url');
  }

  digest(token: string): string {
    return createHash('sha256').update(token).digest('hex');
  }

  // Keyboards differ in how they compose an accented letter.
  hashPassword(password: string): Promise<string> {
    return hash(password.normalize('NFKC'), COST);
  }

  async verifyPassword(password: string, stored: string | null): Promise<boolean> {
    if (stored !== null) return verify(stored, password.normalize('NFKC'));
    await this.hashPassword(password);
    return false;
  }
}
