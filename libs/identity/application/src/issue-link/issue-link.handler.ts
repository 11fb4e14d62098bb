import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { IdentityError, Users, type User } from '@desk/identity/domain';
import { PassOffice } from '../passes/pass-office.js';
import { IssueLink } from './issue-link.command.js';

@CommandHandler(IssueLink)
@Pipeline({ authorize: ['admin'] })
export class IssueLinkHandler implements ICommandHandler<IssueLink> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
  ) {}

  async execute({ user: key, issuerId }: IssueLink): Promise<string> {
    const user = 'id' in key ? await this.users.get(key.id) : await this.withEmail(key.email);
    return this.office.issueLink(user, issuerId);
  }

  private async withEmail(email: string): Promise<User> {
    const user = await this.users.withEmail(email);
    if (!user) throw new IdentityError('NOT_FOUND', `There is no user ${email}.`);
    return user;
  }
}
