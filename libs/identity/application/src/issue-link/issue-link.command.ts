import { Command } from '@nestjs/cqrs';

/** Gives a one-time token with which a user chooses a new password. It voids earlier ones. */
export class IssueLink extends Command<string> {
  constructor(
    readonly user: { readonly id: string } | { readonly email: string },
    /** The admin who asks. The command line has none. */
    readonly issuerId: string | null,
  ) {
    super();
  }
}
