import { Command } from '@nestjs/cqrs';
import type { UserChanges } from '@desk/identity/domain';
import type { UserView } from '../views/user-views.js';

/** An admin changes a user. The desk is never left without an admin. */
export class ChangeUser extends Command<UserView> {
  constructor(
    readonly adminId: string,
    readonly userId: string,
    readonly changes: UserChanges,
    readonly options: { readonly expectedVersion?: number; readonly key?: string } = {},
  ) {
    super();
  }
}
