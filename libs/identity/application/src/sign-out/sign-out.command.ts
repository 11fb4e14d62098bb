import { Command } from '@nestjs/cqrs';

/** Ends the session that has this token. */
export class SignOut extends Command<void> {
  constructor(readonly token: string) {
    super();
  }
}
