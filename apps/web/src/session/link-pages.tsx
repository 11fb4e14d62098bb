import { useState, type ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { hasCode, isRefusal } from '../api/problem.js';
import { useSessionCommand } from '../api/use-command.js';
import { Field, NOT_BLANK } from '../ui/fields.js';
import { Form, Submit } from '../ui/form.js';
import { ErrorNote, Note } from '../ui/note.js';
import { Entrance } from './entrance.js';
import { startSession, type Session } from './user.js';

export function SetupPage(): ReactNode {
  return (
    <Entrance title="Set up your desk" lead="You will be its first admin. This link works once.">
      <LinkForm route="/setup" action="Open the desk">
        <Field
          label="Your name"
          name="name"
          autoComplete="name"
          pattern={NOT_BLANK}
          required
          autoFocus
        />
        <Field label="Email" name="email" type="email" autoComplete="username" required />
      </LinkForm>
    </Entrance>
  );
}

export function PasswordPage(): ReactNode {
  return (
    <Entrance title="Choose a password" lead="This link works once.">
      <LinkForm route="/password" action="Save and sign in" />
    </Entrance>
  );
}

interface Props {
  readonly route: string;
  readonly action: string;
  readonly children?: ReactNode;
}

function LinkForm({ route, action, children }: Props): ReactNode {
  const token = useLocation().hash.slice(1);
  const navigate = useNavigate();
  const [unanswered, setUnanswered] = useState(false);
  const redeem = useSessionCommand<Session>(
    ({ body }) => {
      startSession(body);
      void navigate('/', { replace: true });
    },
    (error) => {
      if (!isRefusal(error)) setUnanswered(true);
    },
  );
  return (
    <>
      {token ? (
        <Form
          onSubmit={(values) => redeem.send({ route, body: { ...values, token } })}
          pending={redeem.pending}
        >
          {children}
          <Field
            label="Password"
            hint="At least 12 characters."
            name="password"
            type="password"
            autoComplete="new-password"
            minLength={12}
            required
            autoFocus={!children}
          />
          {unanswered && hasCode(redeem.error, 'INVALID_LINK') ? (
            <Note tone="info" title="Your first try seems to have worked">
              <p>
                Its answer was lost, and the link is now used. Sign in with the password of that
                try.
              </p>
            </Note>
          ) : (
            <ErrorNote error={redeem.error} />
          )}
          <Submit>{action}</Submit>
        </Form>
      ) : (
        <Note tone="warning" title="This link is not complete">
          <p>Copy all of it, with the part after the # sign.</p>
        </Note>
      )}
      <small className="muted">
        Done this before? <Link to="/">Sign in</Link>
      </small>
    </>
  );
}
