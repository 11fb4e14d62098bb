import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Users } from '@desk/identity/domain';
import { PassOffice } from '../passes/pass-office.js';
import { OfferSetup } from './offer-setup.command.js';

@CommandHandler(OfferSetup)
@Pipeline({ authorize: ['admin'] })
export class OfferSetupHandler implements ICommandHandler<OfferSetup> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
  ) {}

  async execute(): Promise<string | undefined> {
    if (await this.users.exists()) return undefined;
    return (await this.office.issue('setup', null)).token;
  }
}
