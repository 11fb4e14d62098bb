import { Command } from '@nestjs/cqrs';
import type { Session } from '../passes/pass-office.js';

/** Sets a password with a one-time token. It ends sessions, links and a lock-out, and signs in. */
export class ChoosePassword extends Command<Session> {
  constructor(
    readonly token: string,
    readonly password: string,
  ) {
    super();
  }
}
