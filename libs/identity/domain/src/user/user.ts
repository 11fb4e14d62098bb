import { where, type Specification } from 'ambit-uow/domain';
import type { Role } from './role.js';

export interface UserDetails {
  readonly email: string;
  readonly name: string;
  readonly role: Role;
}

/** Someone who may sign in, once they have chosen a password. */
export class User {
  declare readonly version: number;
  passwordHash: string | null = null;
  disabled = false;
  /** A pass works only in the generation that it was issued in, so raising this ends them all. */
  generation = 1;
  /** The id of the latest pass to choose a password. No earlier one works. */
  linkId: string | null = null;

  private constructor(
    readonly id: string,
    readonly email: string,
    public name: string,
    public role: Role,
  ) {}

  static invite(id: string, { email, name, role }: UserDetails): User {
    return new User(id, normalEmail(email), name, role);
  }

  isActiveAdmin(): boolean {
    return this.role === 'admin' && !this.disabled;
  }

  changePassword(hash: string): void {
    this.passwordHash = hash;
    this.generation++;
  }

  setDisabled(disabled: boolean): void {
    if (disabled && !this.disabled) this.generation++;
    this.disabled = disabled;
  }
}

export function normalEmail(email: string): string {
  return email.trim().toLowerCase();
}

export function hasEmail(email: string): Specification<User> {
  return where((user) => user.email.eq(normalEmail(email)));
}
