export { AuthenticateHandler } from './authenticate/authenticate.handler.js';
export { Authenticate } from './authenticate/authenticate.query.js';
export { ChangeUser } from './change-user/change-user.command.js';
export { ChangeUserHandler } from './change-user/change-user.handler.js';
export { ChoosePassword } from './choose-password/choose-password.command.js';
export { ChoosePasswordHandler } from './choose-password/choose-password.handler.js';
export { GetUserNames } from './get-user-names/get-user-names.query.js';
export { GetUser } from './get-user/get-user.query.js';
export { identityHandlers } from './handlers.js';
export { InviteUser } from './invite-user/invite-user.command.js';
export { InviteUserHandler } from './invite-user/invite-user.handler.js';
export { IssueLink } from './issue-link/issue-link.command.js';
export { IssueLinkHandler } from './issue-link/issue-link.handler.js';
export { ListUsers } from './list-users/list-users.query.js';
export { NeedsSetup } from './needs-setup/needs-setup.query.js';
export { OfferSetup } from './offer-setup/offer-setup.command.js';
export { OfferSetupHandler } from './offer-setup/offer-setup.handler.js';
export { PassOffice, type Session } from './passes/pass-office.js';
export { SetUp } from './set-up/set-up.command.js';
export { SetUpHandler } from './set-up/set-up.handler.js';
export { SignIn } from './sign-in/sign-in.command.js';
export { SignInHandler } from './sign-in/sign-in.handler.js';
export { SignOut } from './sign-out/sign-out.command.js';
export {
  UserViews,
  type UserPage,
  type UserSearch,
  type UserView,
  type VersionedUser,
} from './views/user-views.js';
