import type { ReactNode } from 'react';
import { Link, Outlet, useRouteError } from 'react-router';
import type { Role } from '../api/shapes.js';
import { Entrance } from '../session/entrance.js';
import { useRole } from '../session/user.js';
import { Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';

export function RequireRole({ role }: { role: Role }): ReactNode {
  if (useRole(role)) return <Outlet />;
  return <DeadEnd title="Not allowed" reason={`This page needs the ${role} role. Ask an admin.`} />;
}

export function NotFoundPage(): ReactNode {
  return <DeadEnd title="Not found" reason="There is no page at this address" />;
}

export function CrashPage(): ReactNode {
  const error = useRouteError();
  return (
    <Entrance
      title="This page stopped working"
      lead="If the desk was updated, reloading will fix it."
    >
      <code>{error instanceof Error ? error.message : 'Unknown error'}</code>
      <button type="button" className="button primary" onClick={() => location.reload()}>
        Reload
      </button>
    </Entrance>
  );
}

function DeadEnd({ title, reason }: { title: string; reason: string }): ReactNode {
  return (
    <Page title={title}>
      <div className="card">
        <Empty title={reason}>
          <Link to="/">Go to the dashboard</Link>
        </Empty>
      </div>
    </Page>
  );
}
