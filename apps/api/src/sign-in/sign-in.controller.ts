import { Body, Controller, Delete, Get, Inject, Ip, Post, Res } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import {
  ChoosePassword,
  NeedsSetup,
  SetUp,
  SignIn,
  SignOut,
  type Session,
  type UserView,
} from '@desk/identity/application';
import { Route } from '../reference/route.js';
import { time } from '../reference/shapes.js';
import { name, text } from '../requests/fields.js';
import { email, user } from '../users/user-schemas.js';
import { CurrentUser, Sessions } from './sessions.js';

const token = text(200, 0);
const password = text(1000, 0).meta({ format: 'password' });

const setup = z.strictObject({ token, email, name, password });
const credentials = z.strictObject({ email: text(254), password });
const newPassword = z.strictObject({ token, password });

const session = z.object({ token: z.string(), expiresAt: time, user }).meta({ id: 'Session' });
const OPENS_A_SESSION = { role: 'anyone', status: 201, gives: session } as const;

@Controller()
@ApiTags('Signing in')
export class SignInController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
    @Inject(Sessions) private readonly sessions: Sessions,
  ) {}

  @Get('setup')
  @Route('Whether the desk has no user yet', {
    role: 'anyone',
    gives: z.object({ needed: z.boolean() }),
  })
  async needsSetup(): Promise<{ needed: boolean }> {
    return { needed: await this.queries.execute(new NeedsSetup()) };
  }

  @Post('setup')
  @Route('Become the first admin, with the token of the printed link', OPENS_A_SESSION)
  async setUp(
    @Body({ schema: setup }) { token, ...admin }: z.infer<typeof setup>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Session> {
    return this.sessions.remember(response, await this.commands.execute(new SetUp(token, admin)));
  }

  @Post('session')
  @Route('Sign in', OPENS_A_SESSION)
  async signIn(
    @Body({ schema: credentials }) { email, password }: z.infer<typeof credentials>,
    @Ip() address: string,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Session> {
    const command = new SignIn({ email, address }, password);
    return this.sessions.remember(response, await this.commands.execute(command));
  }

  @Post('password')
  @Route('Choose a password, with the token of a one-time link', OPENS_A_SESSION)
  async choosePassword(
    @Body({ schema: newPassword }) { token, password }: z.infer<typeof newPassword>,
    @Res({ passthrough: true }) response: Response,
  ): Promise<Session> {
    const command = new ChoosePassword(token, password);
    return this.sessions.remember(response, await this.commands.execute(command));
  }

  @Get('session')
  @Route('Who is signed in', { role: 'viewer', gives: z.object({ user }) })
  current(@CurrentUser() user: UserView): { user: UserView } {
    return { user };
  }

  @Delete('session')
  @Route('Sign out', { role: 'viewer' })
  async signOut(@Res({ passthrough: true }) response: Response): Promise<void> {
    await this.commands.execute(new SignOut(this.sessions.tokenOf(response.req)));
    this.sessions.forget(response);
  }
}
