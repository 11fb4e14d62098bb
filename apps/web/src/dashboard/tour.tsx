import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { DeskFacts } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import type { OrderStart } from '../new-order/new-order-page.js';
import { useInspector } from '../session/use-inspector.js';
import { useRole } from '../session/user.js';
import { Card } from '../ui/page.js';

const FOR_NEW_CUSTOMER: OrderStart = { newCustomer: true };

/** Things to try, for as long as the desk holds its sample. */
export function Tour(): ReactNode {
  const desk = useData<DeskFacts>('/desk');
  const [clerk, admin] = [useRole('clerk'), useRole('admin')];
  const inspector = useInspector();
  if (!desk.data?.sample || !clerk) return null;
  return (
    <Card
      title="See a unit of work in a minute"
      aside={
        <small>
          This is sample data. {admin ? <Link to="/import">An import</Link> : 'An import'} replaces
          it.
        </small>
      }
    >
      <ol className="tour">
        <li>
          <Link to="/new-order" state={FOR_NEW_CUSTOMER}>
            Order for a new customer
          </Link>
          Customer, order and stock are one commit. Add saffron, which is sold out, and none of them
          is saved.
        </li>
        <li>
          <Link to="/orders?status=placed">Amend that order in two tabs</Link>
          The second to save sees what the first one changed, and keeps what it typed.
        </li>
        {inspector && (
          <li>
            <a href="/inspector" target="_blank" rel="noreferrer">
              Open the inspector
            </a>
            No handler calls save. See what each one loaded, what changed, and the SQL that came of
            it.
          </li>
        )}
      </ol>
    </Card>
  );
}
