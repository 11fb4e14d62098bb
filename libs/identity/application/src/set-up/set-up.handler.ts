import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { checkPassword, IdentityError, Secrets, User, Users } from '@desk/identity/domain';
import { PassOffice, type Session } from '../passes/pass-office.js';
import { SetUp } from './set-up.command.js';

// Each process prints its own link. At a lower level, two used at once would both find no user.
@CommandHandler(SetUp)
@Pipeline({ authorize: 'anyone', isolation: 'serializable' })
export class SetUpHandler implements ICommandHandler<SetUp> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
    @Inject(Secrets) private readonly secrets: Secrets,
  ) {}

  async execute({ token, admin: { email, name, password } }: SetUp): Promise<Session> {
    if (await this.users.exists()) {
      throw new IdentityError('INVALID_LINK', 'The desk is already set up. Sign in instead.');
    }
    if (!(await this.office.find('setup', token))) {
      throw new IdentityError(
        'INVALID_LINK',
        'This link is incomplete or has expired. Start the desk again to print a new one.',
      );
    }
    checkPassword(password);
    const user = User.invite(this.secrets.newId(), { email, name, role: 'admin' });
    user.changePassword(await this.secrets.hashPassword(password));
    this.users.add(user);
    return this.office.openSession(user);
  }
}
