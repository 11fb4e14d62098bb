import type { ReactNode } from 'react';
import { useSessionCommand } from '../api/use-command.js';
import { useData } from '../api/use-data.js';
import { Field } from '../ui/fields.js';
import { Form, Submit } from '../ui/form.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Entrance } from './entrance.js';
import { startSession, type Session } from './user.js';

export function SignInPage(): ReactNode {
  const setup = useData<{ needed: boolean }>('/setup');
  return (
    <Entrance title="Sign in">
      {setup.data?.needed ? (
        <Note tone="info" title="This desk has no users yet">
          <p>
            Open the one-time link that <code>npm start</code> printed, to become its first admin.
          </p>
        </Note>
      ) : (
        <>
          <SignInForm />
          <small className="muted">
            Lost your password? An admin can give you a link to choose a new one.
          </small>
        </>
      )}
    </Entrance>
  );
}

export function SignInForm({ email }: { email?: string }): ReactNode {
  const signIn = useSessionCommand<Session>(({ body }) => startSession(body));
  return (
    <Form onSubmit={(body) => signIn.send({ route: '/session', body })} pending={signIn.pending}>
      <Field
        label="Email"
        name="email"
        type="email"
        autoComplete="username"
        defaultValue={email}
        required
        autoFocus
      />
      <Field
        label="Password"
        name="password"
        type="password"
        autoComplete="current-password"
        required
      />
      <ErrorNote error={signIn.error} />
      <Submit>Sign in</Submit>
    </Form>
  );
}
