import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { PassOffice } from '../passes/pass-office.js';
import { viewOf, type UserView } from '../views/user-views.js';
import { Authenticate } from './authenticate.query.js';

@QueryHandler(Authenticate)
@Pipeline({ authorize: 'anyone' })
export class AuthenticateHandler implements IQueryHandler<Authenticate> {
  constructor(@Inject(PassOffice) private readonly office: PassOffice) {}

  async execute({ token }: Authenticate): Promise<UserView | undefined> {
    const user = await this.office.holder('session', token);
    return user && viewOf(user);
  }
}
