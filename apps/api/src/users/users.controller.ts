import { Body, Controller, Get, Inject, Param, Patch, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import {
  ChangeUser,
  InviteUser,
  IssueLink,
  ListUsers,
  type UserPage,
  type UserView,
} from '@desk/identity/application';
import { Route } from '../reference/route.js';
import { pageOf } from '../reference/shapes.js';
import { id } from '../requests/fields.js';
import { CurrentUser } from '../sign-in/sessions.js';
import { link, newUser, user, userChanges, userSearch } from './user-schemas.js';

@Controller('users')
export class UsersController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('List the users', { role: 'admin', gives: pageOf(user) })
  list(@Query({ schema: userSearch }) search: z.infer<typeof userSearch>): Promise<UserPage> {
    return this.queries.execute(new ListUsers(search));
  }

  @Post()
  @Route('Invite a user', { role: 'admin', status: 201, gives: z.object({ user, link }) })
  async invite(
    @CurrentUser() admin: UserView,
    @Body({ schema: newUser }) details: z.infer<typeof newUser>,
  ): Promise<{ user: UserView; link: string }> {
    const { user, token } = await this.commands.execute(new InviteUser(details, admin.id));
    return { user, link: linkFor(token) };
  }

  @Patch(':id')
  @Route('Rename, promote, demote or disable a user', { role: 'admin', gives: user })
  change(
    @CurrentUser() admin: UserView,
    @Param('id', { schema: id }) userId: string,
    @Body({ schema: userChanges }) changes: z.infer<typeof userChanges>,
  ): Promise<UserView> {
    return this.commands.execute(new ChangeUser(admin.id, userId, changes));
  }

  @Post(':id/link')
  @Route('Let a user choose a new password', {
    role: 'admin',
    status: 201,
    gives: z.object({ link }),
  })
  async issueLink(
    @CurrentUser() admin: UserView,
    @Param('id', { schema: id }) userId: string,
  ): Promise<{ link: string }> {
    return { link: linkFor(await this.commands.execute(new IssueLink({ id: userId }, admin.id))) };
  }
}

// A browser never sends the fragment, so the token reaches no log.
function linkFor(token: string): string {
  return `/password#${token}`;
}
