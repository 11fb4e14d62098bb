import { AuthenticateHandler } from './authenticate/authenticate.handler.js';
import { ChangeUserHandler } from './change-user/change-user.handler.js';
import { ChoosePasswordHandler } from './choose-password/choose-password.handler.js';
import { GetUserNamesHandler } from './get-user-names/get-user-names.handler.js';
import { GetUserHandler } from './get-user/get-user.handler.js';
import { InviteUserHandler } from './invite-user/invite-user.handler.js';
import { IssueLinkHandler } from './issue-link/issue-link.handler.js';
import { ListUsersHandler } from './list-users/list-users.handler.js';
import { NeedsSetupHandler } from './needs-setup/needs-setup.handler.js';
import { OfferSetupHandler } from './offer-setup/offer-setup.handler.js';
import { SetUpHandler } from './set-up/set-up.handler.js';
import { SignInHandler } from './sign-in/sign-in.handler.js';
import { SignOutHandler } from './sign-out/sign-out.handler.js';

/** The handler of every command, query and event in identity. */
export const identityHandlers = [
  AuthenticateHandler,
  ChangeUserHandler,
  ChoosePasswordHandler,
  GetUserHandler,
  GetUserNamesHandler,
  InviteUserHandler,
  IssueLinkHandler,
  ListUsersHandler,
  NeedsSetupHandler,
  OfferSetupHandler,
  SetUpHandler,
  SignInHandler,
  SignOutHandler,
];
