import { where, type Specification } from 'ambit-uow/domain';
import type { User } from '../user/user.js';

const HOUR = 3_600_000;
const LIFETIMES = { session: 7 * 24 * HOUR, password: 24 * HOUR, setup: 24 * HOUR };

/** To act as a user, to choose a user's password, or to become the first admin. */
export type Purpose = keyof typeof LIFETIMES;

/** What the holder of a token may do. Its id is the token's digest: the token is never stored. */
export class Pass {
  declare readonly version: number;

  private constructor(
    readonly id: string,
    readonly purpose: Purpose,
    readonly userId: string | null,
    readonly generation: number | null,
    /** The admin who handed it out, if one did. */
    readonly issuerId: string | null,
    readonly expiresAt: Date,
  ) {}

  static issue(
    digest: string,
    purpose: Purpose,
    user: User | null,
    now: Date,
    issuerId: string | null,
  ): Pass {
    const expiresAt = new Date(now.getTime() + LIFETIMES[purpose]);
    return new Pass(
      digest,
      purpose,
      user?.id ?? null,
      user?.generation ?? null,
      issuerId,
      expiresAt,
    );
  }

  isGoodFor(purpose: Purpose, now: Date): boolean {
    return this.purpose === purpose && !expiredAt(now).isSatisfiedBy(this);
  }

  admits(user: User): boolean {
    if (this.purpose === 'password' && user.linkId !== this.id) return false;
    return !user.disabled && user.generation === this.generation;
  }
}

export function expiredAt(now: Date): Specification<Pass> {
  return where((pass) => pass.expiresAt.lte(now));
}

export function issuedBy({ id }: User): Specification<Pass> {
  return where((pass) => pass.issuerId.eq(id));
}
