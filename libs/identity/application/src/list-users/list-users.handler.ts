import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { UserViews, type UserPage } from '../views/user-views.js';
import { ListUsers } from './list-users.query.js';

@QueryHandler(ListUsers)
@Pipeline({ authorize: ['admin'] })
export class ListUsersHandler implements IQueryHandler<ListUsers> {
  constructor(@Inject(UserViews) private readonly views: UserViews) {}

  execute({ search }: ListUsers): Promise<UserPage> {
    return this.views.list(search);
  }
}
