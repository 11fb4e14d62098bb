import { Query } from '@nestjs/cqrs';
import type { UserPage, UserSearch } from '../views/user-views.js';

/** A page of users, by email. */
export class ListUsers extends Query<UserPage> {
  constructor(readonly search: UserSearch) {
    super();
  }
}
