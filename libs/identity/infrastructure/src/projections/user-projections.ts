import { from, sql } from 'ambit-uow/typeorm';
import type { UserPage, UserSearch, UserViews } from '@desk/identity/application';
import { User } from '@desk/identity/domain';

export class UserProjections implements UserViews {
  async list({ limit, after }: UserSearch): Promise<UserPage> {
    const { items, next = null } = await from(User)
      .select((user) => ({
        id: user.id,
        email: user.email,
        name: user.name,
        role: user.role,
        disabled: user.disabled,
        hasPassword: sql.boolean`${user.passwordHash} is not null`,
        version: user.version,
      }))
      .orderBy({ sortEmail: 'asc' }, ({ email }) => ({
        sortEmail: sql.text`identity.fold(${email}) collate "C"`,
      }))
      .page({ size: limit, after });
    return { items, next };
  }
}
