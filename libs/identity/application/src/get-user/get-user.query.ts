import { Query } from '@nestjs/cqrs';
import type { VersionedUser } from '../views/user-views.js';

/** One user, with their version. */
export class GetUser extends Query<VersionedUser> {
  constructor(readonly userId: string) {
    super();
  }
}
