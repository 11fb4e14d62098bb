import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { IdentityError, Users } from '@desk/identity/domain';
import { PassOffice } from '../passes/pass-office.js';
import { viewOf, type UserView } from '../views/user-views.js';
import { ChangeUser } from './change-user.command.js';

@CommandHandler(ChangeUser)
@Pipeline<ChangeUser>({ authorize: ['admin'], idempotencyKey: ({ options }) => options.key })
export class ChangeUserHandler implements ICommandHandler<ChangeUser> {
  constructor(
    @Inject(Users) private readonly users: Users,
    @Inject(PassOffice) private readonly office: PassOffice,
  ) {}

  async execute({ adminId, userId, changes, options }: ChangeUser): Promise<UserView> {
    // Without the lock, two admins could demote each other at the same moment.
    const admin = await this.users.get(adminId, { lock: 'optimistic' });
    if (!admin.isActiveAdmin()) throw new IdentityError('FORBIDDEN', 'You are no longer an admin.');

    const user = await this.users.get(userId, { expectedVersion: options.expectedVersion });
    const wasAdmin = user.isActiveAdmin();
    user.edit(changes);
    if (!admin.isActiveAdmin()) {
      throw new IdentityError(
        'OWN_ACCOUNT',
        'You cannot demote or disable yourself. Ask another admin.',
      );
    }
    if (wasAdmin && !user.isActiveAdmin()) await this.office.revokeIssuedBy(user);
    return viewOf(user);
  }
}
