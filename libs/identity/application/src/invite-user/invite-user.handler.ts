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

  async execute({ details, issuerId, key }: InviteUser): Promise<Invitation> {
    // The pipeline's `idempotencyKey` would store the token. The key names the user instead.
    const id = key
      ? this.secrets.digest(
          JSON.stringify([issuerId, key, details.email, details.name, details.role]),
        )
      : this.secrets.newId();
    const known = await this.users.withEmail(details.email);
    if (known && known.id !== id) {
      throw new IdentityError('EMAIL_TAKEN', `There is already a user ${details.email}.`);
    }
    const user = known ?? User.invite(id, details);
    if (!known) this.users.add(user);
    const token = await this.office.issueLink(user, issuerId);
    return { user: viewOf(user), token };
  }
}
