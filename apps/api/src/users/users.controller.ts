import { Body, Controller, Get, Inject, Param, Patch, Post, Query, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Response } from 'express';
import { z } from 'zod';
import {
  ChangeUser,
  GetUser,
  InviteUser,
  IssueLink,
  ListUsers,
  type UserPage,
  type UserView,
  type VersionedUser,
} from '@desk/identity/application';
import { Route } from '../reference/route.js';
import { pageOf } from '../reference/shapes.js';
import { ExpectedVersion, IdempotencyKey } from '../requests/change-headers.js';
import { id } from '../requests/fields.js';
import { changed } from '../requests/versioned.js';
import { CurrentUser } from '../sign-in/sessions.js';
import { link, newUser, user, userChanges, userSearch, versionedUser } from './user-schemas.js';

@Controller('users')
export class UsersController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('List the users', { role: 'admin', gives: pageOf(versionedUser) })
  list(@Query({ schema: userSearch }) search: z.infer<typeof userSearch>): Promise<UserPage> {
    return this.queries.execute(new ListUsers(search));
  }

  @Post()
  @Route('Invite a user', { role: 'admin', status: 201, gives: z.object({ user, link }) })
  async invite(
    @CurrentUser() admin: UserView,
    @Body({ schema: newUser }) details: z.infer<typeof newUser>,
    @IdempotencyKey() key: string | undefined,
  ): Promise<{ user: UserView; link: string }> {
    const { user, token } = await this.commands.execute(new InviteUser(details, admin.id, key));
    return { user, link: linkFor(token) };
  }

  @Patch(':id')
  @Route('Rename, promote, demote or disable a user', { role: 'admin', gives: versionedUser })
  change(
    @CurrentUser() admin: UserView,
    @Param('id', { schema: id }) userId: string,
    @Body({ schema: userChanges }) changes: z.infer<typeof userChanges>,
    @ExpectedVersion() expectedVersion: number | undefined,
    @IdempotencyKey() key: string | undefined,
    @Res({ passthrough: true }) response: Response,
  ): Promise<VersionedUser> {
    const command = new ChangeUser(admin.id, userId, changes, { expectedVersion, key });
    return changed(response, `user ${userId}`, this.commands.execute(command), () =>
      this.queries.execute(new GetUser(userId)),
    );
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
