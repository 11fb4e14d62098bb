import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { checkPassword, IdentityError, Secrets, SignInAttempts } from '@desk/identity/domain';
import { PassOffice, type Session } from '../passes/pass-office.js';
import { ChoosePassword } from './choose-password.command.js';

@CommandHandler(ChoosePassword)
@Pipeline({ authorize: 'anyone' })
export class ChoosePasswordHandler implements ICommandHandler<ChoosePassword> {
  constructor(
    @Inject(PassOffice) private readonly office: PassOffice,
    @Inject(Secrets) private readonly secrets: Secrets,
    @Inject(SignInAttempts) private readonly attempts: SignInAttempts,
  ) {}

  async execute({ token, password }: ChoosePassword): Promise<Session> {
    const user = await this.office.holder('password', token);
    if (!user) {
      throw new IdentityError(
        'INVALID_LINK',
        'This link was used already, was withdrawn, or has expired. Ask an admin for a new one.',
      );
    }
    checkPassword(password);
    user.changePassword(await this.secrets.hashPassword(password));
    await this.attempts.unlock(user.email);
    return this.office.openSession(user);
  }
}
