import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Users } from '@desk/identity/domain';
import { NeedsSetup } from './needs-setup.query.js';

@QueryHandler(NeedsSetup)
@Pipeline({ authorize: 'anyone' })
export class NeedsSetupHandler implements IQueryHandler<NeedsSetup> {
  constructor(@Inject(Users) private readonly users: Users) {}

  async execute(): Promise<boolean> {
    return !(await this.users.exists());
  }
}
