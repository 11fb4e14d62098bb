import { Command } from '@nestjs/cqrs';

/** Gives a one-time token with which a user chooses a new password. */
export class IssueLink extends Command<string> {
  constructor(readonly user: { readonly id: string } | { readonly email: string }) {
    super();
  }
}
