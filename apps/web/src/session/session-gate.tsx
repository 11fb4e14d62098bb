import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasCode } from '../api/problem.js';
import { SESSION_KEY } from '../api/query-client.js';
import { get } from '../api/request.js';
import { apiUrl } from '../api/urls.js';
import { Dialog } from '../ui/dialog.js';
import { Failed } from '../ui/states.js';
import { Entrance } from './entrance.js';
import { LostAnswers } from './lost-answers.js';
import { SignInForm, SignInPage } from './sign-in.js';
import { UserContext, type Session } from './user.js';

/** Asks for a sign-in at the address that was opened. If a session ends, the page stays as it is. */
export function SessionGate({ children }: { children: ReactNode }): ReactNode {
  const session = useQuery({
    queryKey: SESSION_KEY,
    queryFn: ({ signal }) => get<Session>(apiUrl('/session'), signal),
    // With no user, a refetch starts from blank, and would take the sign-in form away.
    refetchOnWindowFocus: ({ state }) => state.data !== undefined,
  });
  const signedOut = hasCode(session.error, 'UNAUTHENTICATED');

  if (!session.data) {
    if (signedOut) return <SignInPage />;
    if (!session.error) return null;
    return (
      <Entrance title="The desk is not available">
        <Failed error={session.error} retry={session.refetch} />
      </Entrance>
    );
  }
  return (
    <UserContext value={session.data.user}>
      {children}
      {/* Never both: the dialog that opens last covers the other. */}
      {signedOut ? (
        <Dialog title="Your session has ended">
          <p className="muted">Sign in again to carry on. What you typed is still here.</p>
          <SignInForm email={session.data.user.email} />
        </Dialog>
      ) : (
        <LostAnswers />
      )}
    </UserContext>
  );
}
