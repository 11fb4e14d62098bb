import { Repository } from 'ambit-uow/domain';
import type { User } from '../user/user.js';
import type { Pass } from './pass.js';

/** Every pass, by the digest of its token. */
export abstract class Passes extends Repository<Pass, string> {
  /** Removes a few that have expired. It never waits for another unit. */
  abstract clearExpired(now: Date): Promise<void>;

  /** Removes those that this admin handed out. */
  abstract revokeIssuedBy(admin: User): Promise<void>;
}
