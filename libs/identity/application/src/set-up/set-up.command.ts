import { Command } from '@nestjs/cqrs';
import type { Session } from '../passes/pass-office.js';

export interface FirstAdmin {
  readonly email: string;
  readonly name: string;
  readonly password: string;
}

/** Makes the holder of a setup token the first admin, and signs them in. */
export class SetUp extends Command<Session> {
  constructor(
    readonly token: string,
    readonly admin: FirstAdmin,
  ) {
    super();
  }
}
