import { Command } from '@nestjs/cqrs';
import type { UserDetails } from '@desk/identity/domain';
import type { UserView } from '../views/user-views.js';

export interface Invitation {
  readonly user: UserView;
  /** With it, the user chooses a password. */
  readonly token: string;
}

/** Adds a user who has no password yet. */
export class InviteUser extends Command<Invitation> {
  constructor(
    readonly details: UserDetails,
    readonly issuerId: string,
    /** A repeat with the same key gives the same user, and a link in place of the first. */
    readonly key?: string,
  ) {
    super();
  }
}
