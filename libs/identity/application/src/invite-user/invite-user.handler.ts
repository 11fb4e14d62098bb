import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { IdentityError, Secrets, User, Users } from '@desk/identity/domain';
import { PassOffice } from '../passes/pass-office.js';
import { viewOf } from '../views/user-views.js';
import { InviteUser, type Invitation } from './invite-user.command.js';

@CommandHandler(InviteUser)
@Pipeline({ authorize: ['admin'] })
export class InviteUserHandler implements ICommandHandler<InviteUser> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
    @Inject(Secrets) private readonly secrets: Secrets,
  ) {}

  async execute({ details, issuerId }: InviteUser): Promise<Invitation> {
    if (await this.users.withEmail(details.email)) {
      throw new IdentityError('EMAIL_TAKEN', `There is already a user ${details.email}.`);
    }
    const user = User.invite(this.secrets.newId(), details);
    this.users.add(user);
    const token = await this.office.issueLink(user, issuerId);
    return { user: viewOf(user), token };
  }
}
