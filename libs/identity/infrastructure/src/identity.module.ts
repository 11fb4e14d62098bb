import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { identityHandlers, PassOffice, UserViews } from '@desk/identity/application';
import { Passes, Secrets, SignInAttempts, Users } from '@desk/identity/domain';
import { StoredAttempts } from './attempts/stored-attempts.js';
import { UserProjections } from './projections/user-projections.js';
import { StoredPasses } from './repositories/stored-passes.js';
import { StoredUsers } from './repositories/stored-users.js';
import { Argon2Secrets } from './secrets/argon2-secrets.js';

/** The identity context: users, their sessions and their one-time links. */
@Module({
  imports: [
    AmbitModule.forFeature([
      { provide: Users, useClass: StoredUsers },
      { provide: Passes, useClass: StoredPasses },
    ]),
  ],
  providers: [
    ...identityHandlers,
    PassOffice,
    { provide: Secrets, useClass: Argon2Secrets },
    { provide: SignInAttempts, useClass: StoredAttempts },
    { provide: UserViews, useClass: UserProjections },
  ],
})
export class IdentityModule {}
