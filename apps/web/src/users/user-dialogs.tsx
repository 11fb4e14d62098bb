import type { ReactNode } from 'react';
import type { User, Versioned } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { EditDialog } from '../edit/edit-dialog.js';
import { startSession, useUser } from '../session/user.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, NOT_BLANK } from '../ui/fields.js';
import type { IssuedLink } from './link-dialog.js';
import { ROLE_OPTIONS, RoleSelect } from './role-select.js';

export function InviteDialog(props: {
  onInvited: (issued: IssuedLink) => void;
  onClose: () => void;
}): ReactNode {
  const invite = useCommand<IssuedLink>(({ body }) => props.onInvited(body));
  return (
    <FormDialog
      title="Invite a user"
      action="Invite"
      sender={invite}
      onSubmit={(body) =>
        invite.send({ route: '/users', body, what: `the invitation of ${body['name']}` })
      }
      onClose={props.onClose}
    >
      <Field label="Name" name="name" pattern={NOT_BLANK} autoComplete="off" required />
      <Field
        label="Email"
        hint="The desk sends no mail. You will get a link to pass on."
        name="email"
        type="email"
        autoComplete="off"
        required
      />
      <RoleSelect defaultValue="clerk" />
    </FormDialog>
  );
}

export function EditUserDialog(props: { user: User & Versioned; onClose: () => void }): ReactNode {
  const { user, onClose } = props;
  const self = useUser().id === user.id;
  return (
    <EditDialog
      noun="user"
      record={user}
      route={path`/users/${user.id}`}
      fields={[
        { name: 'name', label: 'Name', pattern: NOT_BLANK, required: true },
        { name: 'role', label: 'Role', options: ROLE_OPTIONS, disabled: self },
        {
          name: 'disabled',
          label: 'Access',
          hint: self
            ? 'You cannot demote or disable yourself.'
            : 'Disabling signs them out at once.',
          options: [
            ['false', 'Enabled'],
            ['true', 'Disabled'],
          ],
          parse: (text) => text === 'true',
          disabled: self,
        },
      ]}
      onSaved={(saved) => self && startSession({ user: saved })}
      onClose={onClose}
    />
  );
}

export function NewLinkDialog(props: {
  user: User;
  onIssued: (issued: IssuedLink) => void;
  onClose: () => void;
}): ReactNode {
  const { user, onIssued, onClose } = props;
  const issue = useCommand<{ link: string }>(({ body }) => onIssued({ user, link: body.link }));
  return (
    <FormDialog
      title={`Password link for ${user.name}`}
      action="Make a link"
      sender={issue}
      onSubmit={() =>
        issue.send({ route: path`/users/${user.id}/link`, what: `the new link for ${user.name}` })
      }
      onClose={onClose}
    >
      <p>Whoever opens the link can choose a new password for {user.email}.</p>
    </FormDialog>
  );
}
