import { Inject, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Response } from 'express';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import { rolesOf } from '@desk/identity/contracts';
import { OPEN_TO_ANYONE } from '../reference/route.js';
import { Sessions } from './sessions.js';

/** Says who the request is for. What they may do is for each handler's pipeline to decide. */
@Injectable()
export class SessionGuard implements CanActivate {
  constructor(
    @InjectAmbit() private readonly ambit: Ambit,
    @Inject(Reflector) private readonly reflector: Reflector,
    @Inject(Sessions) private readonly sessions: Sessions,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    if (this.reflector.get(OPEN_TO_ANYONE, context.getHandler())) return true;
    const response = context.switchToHttp().getResponse<Response>();
    const user = await this.sessions.userOf(response.req);
    response.locals['user'] = user;
    this.ambit.currentRequest().user = { id: user.id, roles: rolesOf(user.role) };
    return true;
  }
}
