import { createContext, use } from 'react';
import { queryClient, SESSION_KEY } from '../api/query-client.js';
import { ROLES, type Role, type User } from '../api/shapes.js';

export interface Session {
  readonly user: User;
}

export const UserContext = createContext<User | null>(null);

export function useUser(): User {
  const user = use(UserContext);
  if (!user) throw new Error('useUser needs a SessionGate around it.');
  return user;
}

/** Whether the user has this role or a higher one. It only hides controls: the API decides. */
export function useRole(role: Role): boolean {
  return ROLES.indexOf(useUser().role) >= ROLES.indexOf(role);
}

/** Keeps the user alone. The token stays in its cookie, out of the reach of scripts. */
export function startSession({ user }: Session): void {
  queryClient.setQueryData<Session>(SESSION_KEY, { user });
}
