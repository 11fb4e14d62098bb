import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { RateLimiterPostgres, RateLimiterRes } from 'rate-limiter-flexible';
import {
  IdentityError,
  normalEmail,
  type Attempt,
  type SignInAttempts,
} from '@desk/identity/domain';

const WINDOW_SECONDS = 15 * 60;
const CLEAR_EXPIRED = 'delete from identity.sign_in_attempts where expire < $1';

/** Counts in the database, so that the limits hold across every API process. */
@Injectable()
export class StoredAttempts implements SignInAttempts {
  private readonly byAccount: RateLimiterPostgres;
  private readonly byAddress: RateLimiterPostgres;

  constructor(@InjectAmbit() private readonly ambit: Ambit) {
    this.byAccount = limiter(ambit, 'account', 10);
    this.byAddress = limiter(ambit, 'address', 100);
  }

  async count({ email, address }: Attempt): Promise<void> {
    try {
      const { isFirstInDuration } = await this.byAddress.consume(address);
      if (isFirstInDuration) await commit(this.ambit, CLEAR_EXPIRED, [Date.now()]);
      await this.byAccount.consume(accountKey(email));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const retryAfter = Math.max(Math.ceil(refusal.msBeforeNext / 1000), 1);
      throw new IdentityError(
        'TOO_MANY_ATTEMPTS',
        `Too many failed sign-ins. Try again in ${Math.ceil(retryAfter / 60)} minutes, or ask an admin for a password link.`,
        { retryAfter },
      );
    }
  }

  async forgive({ email, address }: Attempt): Promise<void> {
    await this.unlock(email);
    await this.byAddress.reward(address);
  }

  async unlock(email: string): Promise<void> {
    await this.byAccount.delete(accountKey(email));
  }
}

// People type their password into the email field.
function accountKey(email: string): string {
  return createHash('sha256').update(normalEmail(email)).digest('hex');
}

function commit(ambit: Ambit, text: string, values: unknown[]): Promise<object[]> {
  return ambit.run((uow) => uow.sql(text, values), {
    propagation: 'requires-new',
    name: 'SignInAttempts',
  });
}

function limiter(ambit: Ambit, keyPrefix: string, points: number): RateLimiterPostgres {
  const query = async ({ text, values }: { text: string; values: unknown[] }): Promise<object> => {
    const rows = await commit(ambit, text, values);
    return { rows, rowCount: rows.length };
  };
  return new RateLimiterPostgres({
    storeClient: { query },
    storeType: 'client',
    schemaName: 'identity',
    tableName: 'sign_in_attempts',
    tableCreated: true,
    clearExpiredByTimeout: false,
    duration: WINDOW_SECONDS,
    keyPrefix,
    points,
  });
}
