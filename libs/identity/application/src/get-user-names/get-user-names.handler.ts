import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Users } from '@desk/identity/domain';
import { GetUserNames } from './get-user-names.query.js';

@QueryHandler(GetUserNames)
@Pipeline({ authorize: ['viewer'] })
export class GetUserNamesHandler implements IQueryHandler<GetUserNames> {
  constructor(@Inject(Users) private readonly users: Users) {}

  async execute({ ids }: GetUserNames): Promise<ReadonlyMap<string, string>> {
    const users = await this.users.findMany(ids);
    return new Map(users.map(({ id, name }) => [id, name]));
  }
}
