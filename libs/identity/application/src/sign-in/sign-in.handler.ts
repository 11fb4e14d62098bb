import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { IdentityError, Secrets, SignInAttempts, Users } from '@desk/identity/domain';
import { PassOffice, type Session } from '../passes/pass-office.js';
import { SignIn } from './sign-in.command.js';

@CommandHandler(SignIn)
@Pipeline({ authorize: 'anyone' })
export class SignInHandler implements ICommandHandler<SignIn> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
    @Inject(Secrets) private readonly secrets: Secrets,
    @Inject(SignInAttempts) private readonly attempts: SignInAttempts,
  ) {}

  async execute({ attempt, password }: SignIn): Promise<Session> {
    await this.attempts.count(attempt);
    const user = await this.users.withEmail(attempt.email);
    const right = await this.secrets.verifyPassword(password, user?.passwordHash ?? null);
    if (!user || !right || user.disabled) {
      throw new IdentityError('WRONG_PASSWORD', 'The email or the password is wrong.');
    }
    await this.attempts.forgive(attempt);
    return this.office.openSession(user);
  }
}
