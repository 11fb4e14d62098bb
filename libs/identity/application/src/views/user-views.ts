import type { Role, User } from '@desk/identity/domain';

export interface UserView {
  readonly id: string;
  readonly email: string;
  readonly name: string;
  readonly role: Role;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
}

/** A user as an admin edits them. */
export interface VersionedUser extends UserView {
  readonly version: number;
}

export interface UserSearch {
  readonly limit: number;
  readonly after?: string;
}

export interface UserPage {
  readonly items: readonly VersionedUser[];
  readonly next: string | null;
}

export function viewOf({ id, email, name, role, disabled, passwordHash }: User): UserView {
  return { id, email, name, role, disabled, hasPassword: passwordHash !== null };
}

/** Users as plain data, for queries. */
export abstract class UserViews {
  /** By email. */
  abstract list(search: UserSearch): Promise<UserPage>;
}
