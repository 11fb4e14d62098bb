import { Command } from '@nestjs/cqrs';
import type { Attempt } from '@desk/identity/domain';
import type { Session } from '../passes/pass-office.js';

/** Opens a session for the user with this email and password. */
export class SignIn extends Command<Session> {
  constructor(
    readonly attempt: Attempt,
    readonly password: string,
  ) {
    super();
  }
}
