import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { identityEntities, StoredPasses, StoredUsers } from '@desk/identity/infrastructure';
import {
  AuthenticateHandler,
  ChangeUserHandler,
  ChoosePasswordHandler,
  InviteUserHandler,
  IssueLinkHandler,
  OfferSetupHandler,
  PassOffice,
  SetUpHandler,
  SignInHandler,
} from '@desk/identity/application';

export const PASSWORD = 'a long password';

/** Identity on the in-memory store, with secrets that cost no time. */
export async function openIdentity() {
  const ambit = await createAmbit({
    databases: { main: memory({ entities: identityEntities }) },
    strict: true,
    unloaded: 'throw',
  });
  const users = new StoredUsers(ambit);
  const passes = new StoredPasses(ambit);
  const secrets = {
    newId: () => crypto.randomUUID(),
    newToken: () => crypto.randomUUID(),
    digest: (token) => `digest of ${token}`,
    hashPassword: async (password) => `hash of ${password}`,
    verifyPassword: async (password, hash) => hash === `hash of ${password}`,
  };
  const attempts = {
    failed: 0,
    count: async () => void attempts.failed++,
    forgive: async () => void attempts.failed--,
    unlock: async () => void (attempts.failed = 0),
  };
  const office = new PassOffice(passes, users, secrets);
  const send = (handler, command?) => ambit.run(() => handler.execute(command), { retry: 3 });

  const invite = (email: string, role = 'clerk', issuerId = null) =>
    send(new InviteUserHandler(users, office, secrets), {
      details: { email, name: email, role },
      issuerId,
    });
  const choose = (token: string, password = PASSWORD) =>
    send(new ChoosePasswordHandler(office, secrets, attempts), { token, password });
  return {
    ...{ ambit, passes, attempts, invite, choose },
    join: async (email: string, role?: string) => choose((await invite(email, role)).token),
    offerSetup: () => send(new OfferSetupHandler(users, office)),
    setUp: (token: string, password = PASSWORD) =>
      send(new SetUpHandler(users, office, secrets), {
        token,
        admin: { email: 'a@x', name: 'A', password },
      }),
    signIn: (email: string, password = PASSWORD) =>
      send(new SignInHandler(users, office, secrets, attempts), { attempt: { email }, password }),
    link: (email: string, issuerId = null) =>
      send(new IssueLinkHandler(users, office), { user: { email }, issuerId }),
    change: (admin, user, changes) =>
      send(new ChangeUserHandler(users, office), {
        adminId: admin.id,
        userId: user.id,
        changes,
        options: {},
      }),
    holder: (token: string) => ambit.read(() => new AuthenticateHandler(office).execute({ token })),
  };
}
