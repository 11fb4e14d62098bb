export { ROLES, rolesOf, type Role } from '@desk/identity/contracts';
export { IdentityError, type IdentityErrorCode } from './identity-error.js';
export { expiredAt, issuedBy, Pass, type Purpose } from './pass/pass.js';
export { Passes } from './pass/passes.js';
export { Secrets } from './ports/secrets.js';
export { SignInAttempts, type Attempt } from './ports/sign-in-attempts.js';
export { checkPassword } from './user/password.js';
export { hasEmail, normalEmail, User, type UserChanges, type UserDetails } from './user/user.js';
export { Users } from './user/users.js';
