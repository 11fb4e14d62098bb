import { createParamDecorator, Inject, Injectable, type ExecutionContext } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { parse } from 'cookie';
import type { CookieOptions, Request, Response } from 'express';
import { Authenticate, type Session, type UserView } from '@desk/identity/application';
import { Problem } from '../problems/problem.js';

const COOKIE = 'desk_session';

/** How a session travels over HTTP: as a bearer token, or else in a cookie. */
@Injectable()
export class Sessions {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  tokenOf(request: Request): string {
    const bearer = /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
    return bearer ?? parse(request.get('Cookie') ?? '')[COOKIE] ?? '';
  }

  /** The signed-in user, or a 401. */
  async userOf(request: Request): Promise<UserView> {
    const token = this.tokenOf(request);
    const user = token && (await this.queries.execute(new Authenticate(token)));
    if (user) return user;
    const detail =
      'Sign in: open the web app, or POST /v1/session with your email and password. The first time, use the link that the server printed.';
    throw new Problem(401, 'UNAUTHENTICATED', detail);
  }

  remember(response: Response, session: Session): Session {
    response.cookie(COOKIE, session.token, {
      ...cookieOptions(response),
      expires: session.expiresAt,
    });
    return session;
  }

  forget(response: Response): void {
    response.clearCookie(COOKIE, cookieOptions(response));
  }
}

/** The user whom the guard let in. */
export const CurrentUser = createParamDecorator(
  (_data: unknown, context: ExecutionContext) =>
    context.switchToHttp().getResponse<Response>().locals['user'],
);

/** For the work that reaches no pipeline, or must be refused before it does. */
export function requireAdmin({ role }: UserView): void {
  if (role !== 'admin') throw new Problem(403, 'FORBIDDEN', 'Only an admin may do this.');
}

function cookieOptions(response: Response): CookieOptions {
  return { httpOnly: true, sameSite: 'lax', secure: response.req.secure };
}
