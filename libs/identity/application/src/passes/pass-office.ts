import { Inject, Injectable } from '@nestjs/common';
import { Pass, Passes, Secrets, Users, type Purpose, type User } from '@desk/identity/domain';
import { viewOf, type UserView } from '../views/user-views.js';

export interface Session {
  readonly token: string;
  readonly expiresAt: Date;
  readonly user: UserView;
}

/** Turns passes into tokens, and tokens back into passes. */
@Injectable()
export class PassOffice {
  constructor(
    @Inject(Passes) private readonly passes: Passes,
    @Inject(Users) private readonly users: Users,
    @Inject(Secrets) private readonly secrets: Secrets,
  ) {}

  /** Each new pass also clears away some that have expired. */
  async issue(
    purpose: Purpose,
    user: User | null,
    issuerId: string | null = null,
  ): Promise<{ token: string; expiresAt: Date }> {
    const now = new Date();
    await this.passes.clearExpired(now);

    const token = this.secrets.newToken();
    const pass = Pass.issue(this.secrets.digest(token), purpose, user, now, issuerId);
    this.passes.add(pass);
    return { token, expiresAt: pass.expiresAt };
  }

  /** A token to choose a password with, in place of the user's earlier ones. */
  async issueLink(user: User, issuerId: string | null): Promise<string> {
    const { token } = await this.issue('password', user, issuerId);
    user.replaceLink(this.secrets.digest(token));
    return token;
  }

  async openSession(user: User): Promise<Session> {
    return { ...(await this.issue('session', user)), user: viewOf(user) };
  }

  async find(purpose: Purpose, token: string): Promise<Pass | undefined> {
    const pass = await this.passes.find(this.secrets.digest(token));
    return pass?.isGoodFor(purpose, new Date()) ? pass : undefined;
  }

  /** The user whom the token still admits. */
  async holder(purpose: Purpose, token: string): Promise<User | undefined> {
    const pass = await this.find(purpose, token);
    if (!pass?.userId) return undefined;
    // `revokeIssuedBy` misses a link that is issued at the same moment.
    if (pass.issuerId && !(await this.users.get(pass.issuerId)).isActiveAdmin()) return undefined;
    const user = await this.users.get(pass.userId);
    return pass.admits(user) ? user : undefined;
  }

  async revoke(purpose: Purpose, token: string): Promise<void> {
    const pass = await this.find(purpose, token);
    if (pass) this.passes.remove(pass);
  }

  revokeIssuedBy(admin: User): Promise<void> {
    return this.passes.revokeIssuedBy(admin);
  }
}
