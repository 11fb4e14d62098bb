import { KeyRound, Pencil, Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { User, Versioned } from '../api/shapes.js';
import { usePages } from '../api/use-data.js';
import { capitalised } from '../format/words.js';
import { Badge } from '../ui/badge.js';
import { Page } from '../ui/page.js';
import { Empty, Paged } from '../ui/states.js';
import { Table, type Column } from '../ui/table.js';
import { LinkDialog, type IssuedLink } from './link-dialog.js';
import { EditUserDialog, InviteDialog, NewLinkDialog } from './user-dialogs.js';

const COLUMNS: Column<User>[] = [
  {
    title: 'User',
    cell: (user) => (
      <>
        {user.name} <AccessBadge user={user} />
        <small className="narrow-only">{user.email}</small>
      </>
    ),
  },
  { title: 'Email', wideOnly: true, cell: ({ email }) => email },
  { title: 'Role', kind: 'short', cell: ({ role }) => capitalised(role) },
];

export function UsersPage(): ReactNode {
  const users = usePages<User & Versioned>('/users');
  const [dialog, setDialog] = useState<ReactNode>();
  const close = (): void => setDialog(undefined);
  const showLink = (issued: IssuedLink): void =>
    setDialog(<LinkDialog {...issued} onClose={close} />);

  const actions: Column<User & Versioned> = {
    title: 'Actions',
    kind: 'actions',
    cell: (user) => (
      <>
        <button
          type="button"
          className="button small"
          aria-label={`Password link for ${user.name}`}
          onClick={() =>
            setDialog(<NewLinkDialog user={user} onIssued={showLink} onClose={close} />)
          }
        >
          <KeyRound /> <span className="wide-only">Password link</span>
        </button>
        <button
          type="button"
          className="button small"
          aria-label={`Edit ${user.name}`}
          onClick={() => setDialog(<EditUserDialog user={user} onClose={close} />)}
        >
          <Pencil /> <span className="wide-only">Edit</span>
        </button>
      </>
    ),
  };
  const invite = (
    <button
      type="button"
      className="button primary"
      onClick={() => setDialog(<InviteDialog onInvited={showLink} onClose={close} />)}
    >
      <Plus /> Invite a user
    </button>
  );
  return (
    <Page title="Users" actions={invite}>
      <div className="card flush">
        <Paged query={users} empty={<Empty title="No users" />}>
          {(rows) => (
            <Table
              label="Users"
              columns={[...COLUMNS, actions]}
              rows={rows}
              keyOf={({ id }) => id}
            />
          )}
        </Paged>
      </div>
      {dialog}
    </Page>
  );
}

function AccessBadge({ user }: { user: User }): ReactNode {
  if (user.disabled) return <Badge tone="plain">Disabled</Badge>;
  return !user.hasPassword && <Badge tone="info">Invited</Badge>;
}
