import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { OrderStart } from '../new-order/new-order-page.js';
import { useRole } from '../session/user.js';

export function NewOrderLink(start: OrderStart): ReactNode {
  if (!useRole('clerk')) return null;
  return (
    <Link className="button primary" to="/new-order" state={start}>
      <Plus /> New order
    </Link>
  );
}
