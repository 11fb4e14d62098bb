import { applyPatch, where, type Specification } from 'ambit-uow/domain';
import type { Role } from '@desk/identity/contracts';

export interface UserDetails {
  readonly email: string;
  readonly name: string;
  readonly role: Role;
}

export interface UserChanges {
  readonly name?: string;
  readonly role?: Role;
  readonly disabled?: boolean;
}

/** Someone who may sign in, once they have chosen a password. */
export class User {
  declare readonly version: number;
  readonly passwordHash: string | null = null;
  readonly disabled: boolean = false;
  /** A pass works only in the generation that it was issued in, so raising this ends them all. */
  readonly generation: number = 1;
  /** The id of the latest pass to choose a password. No earlier one works. */
  readonly linkId: string | null = null;

  private constructor(
    readonly id: string,
    readonly email: string,
    readonly name: string,
    readonly role: Role,
  ) {}

  static invite(id: string, { email, name, role }: UserDetails): User {
    return new User(id, normalEmail(email), name, role);
  }

  isActiveAdmin(): boolean {
    return this.role === 'admin' && !this.disabled;
  }

  edit(changes: UserChanges): void {
    applyPatch<User, UserChanges>(this, changes, {
      name: true,
      role: true,
      disabled: (disabled) => this.setDisabled(disabled),
    });
  }

  changePassword(passwordHash: string): void {
    this.set({ passwordHash, generation: this.generation + 1 });
  }

  /** Makes this pass the only one with which to choose a password. */
  replaceLink(linkId: string): void {
    this.set({ linkId });
  }

  setDisabled(disabled: boolean): void {
    if (disabled && !this.disabled) this.set({ generation: this.generation + 1 });
    this.set({ disabled });
  }

  private set(changes: Partial<User>): void {
    Object.assign(this, changes);
  }
}

export function normalEmail(email: string): string {
  return email.trim().toLowerCase();
}

export function hasEmail(email: string): Specification<User> {
  return where((user) => user.email.eq(normalEmail(email)));
}
