import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { identityHandlers, PassOffice, UserViews } from '@desk/identity/application';
import { Pass, Passes, Secrets, SignInAttempts, User, Users } from '@desk/identity/domain';
import { StoredAttempts } from './attempts/stored-attempts.js';
import { UserProjections } from './projections/user-projections.js';
import { Argon2Secrets } from './secrets/argon2-secrets.js';

/** The identity context: users, their sessions and their one-time links. */
@Module({
  imports: [
    AmbitModule.forFeature([
      { provide: Users, aggregate: User },
      { provide: Passes, aggregate: Pass },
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
