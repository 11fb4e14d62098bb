import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { applyPatch } from 'ambit-uow/domain';
import { Pipeline } from 'ambit-uow/nestjs';
import { IdentityError, Users, type User } from '@desk/identity/domain';
import { viewOf, type UserView } from '../views/user-views.js';
import { ChangeUser } from './change-user.command.js';

@CommandHandler(ChangeUser)
@Pipeline({ authorize: ['admin'] })
export class ChangeUserHandler implements ICommandHandler<ChangeUser> {
  constructor(@Inject(Users) private readonly users: Users) {}

  async execute({ adminId, userId, changes }: ChangeUser): Promise<UserView> {
    // Without the lock, two admins could demote each other at the same moment.
    const admin = await this.users.get(adminId, { lock: 'optimistic' });
    if (!isAdmin(admin)) throw new IdentityError('FORBIDDEN', 'You are no longer an admin.');

    const user = await this.users.get(userId);
    applyPatch(user, changes, { name: true, role: true, disabled: (is) => user.setDisabled(is) });
    if (!isAdmin(admin)) {
      throw new IdentityError(
        'OWN_ACCOUNT',
        'You cannot demote or disable yourself. Ask another admin.',
      );
    }
    return viewOf(user);
  }
}

function isAdmin({ role, disabled }: User): boolean {
  return role === 'admin' && !disabled;
}
