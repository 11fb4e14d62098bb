import { Query } from '@nestjs/cqrs';
import type { UserView } from '../views/user-views.js';

/** The user whose session has this token, if it is still good. */
export class Authenticate extends Query<UserView | undefined> {
  constructor(readonly token: string) {
    super();
  }
}
