import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Users } from '@desk/identity/domain';
import { viewOf, type VersionedUser } from '../views/user-views.js';
import { GetUser } from './get-user.query.js';

@QueryHandler(GetUser)
@Pipeline({ authorize: ['admin'] })
export class GetUserHandler implements IQueryHandler<GetUser> {
  constructor(@Inject(Users) private readonly users: Users) {}

  async execute({ userId }: GetUser): Promise<VersionedUser> {
    const user = await this.users.get(userId);
    return { ...viewOf(user), version: user.version };
  }
}
