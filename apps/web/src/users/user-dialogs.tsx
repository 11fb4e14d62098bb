import type { ReactNode } from 'react';
import type { User } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { startSession, useUser } from '../session/user.js';
import { FormDialog } from '../ui/dialog.js';
import { Field, NOT_BLANK, Select } from '../ui/fields.js';
import type { Values } from '../ui/form.js';
import { useReceipt } from '../ui/receipts.js';
import type { IssuedLink } from './link-dialog.js';
import { RoleSelect } from './role-select.js';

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
      onSubmit={(body) => invite.send({ route: '/users', body })}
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

export function EditUserDialog({ user, onClose }: { user: User; onClose: () => void }): ReactNode {
  const self = useUser().id === user.id;
  const showReceipt = useReceipt();
  const edit = useCommand<User>(({ body, commit }) => {
    if (self) startSession({ user: body });
    showReceipt(`${body.name} saved`, commit);
    onClose();
  });
  const submit = ({ name, role, access }: Values): void => {
    const body = { name, role, disabled: access && access === 'disabled' };
    edit.send({ method: 'PATCH', route: path`/users/${user.id}`, body });
  };
  return (
    <FormDialog
      title={`Edit ${user.name}`}
      action="Save"
      sender={edit}
      onSubmit={submit}
      onClose={onClose}
    >
      <Field label="Name" name="name" defaultValue={user.name} pattern={NOT_BLANK} required />
      <RoleSelect defaultValue={user.role} disabled={self} />
      <Select
        label="Access"
        hint={self ? 'You cannot demote or disable yourself.' : 'Disabling signs them out at once.'}
        name="access"
        defaultValue={user.disabled ? 'disabled' : 'enabled'}
        disabled={self}
      >
        <option value="enabled">Enabled</option>
        <option value="disabled">Disabled</option>
      </Select>
    </FormDialog>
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
      onSubmit={() => issue.send({ route: path`/users/${user.id}/link` })}
      onClose={onClose}
    >
      <p>Whoever opens the link can choose a new password for {user.email}.</p>
    </FormDialog>
  );
}
