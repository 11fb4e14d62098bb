import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { PassOffice } from '../passes/pass-office.js';
import { SignOut } from './sign-out.command.js';

@CommandHandler(SignOut)
@Pipeline({ authorize: ['viewer'] })
export class SignOutHandler implements ICommandHandler<SignOut> {
  constructor(@Inject(PassOffice) private readonly office: PassOffice) {}

  execute({ token }: SignOut): Promise<void> {
    return this.office.revoke('session', token);
  }
}
