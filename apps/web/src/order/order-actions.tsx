import { Ban, Check, Pencil, Truck } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useRole } from '../session/user.js';
import { ActionDialog, type Action } from './action-dialog.js';

export function OrderActions({ order }: { order: Order }): ReactNode {
  const [action, setAction] = useState<Action>();
  if (!useRole('clerk')) return null;
  const button = (name: Action, label: ReactNode, look = ''): ReactNode =>
    order.actions.includes(name) && (
      <button type="button" className={`button ${look}`} onClick={() => setAction(name)}>
        {label}
      </button>
    );
  return (
    <>
      {order.actions.includes('amend') && (
        <Link className="button" to={path`/orders/${order.id}/amend`}>
          <Pencil /> Amend
        </Link>
      )}
      {button(
        'cancel',
        <>
          <Ban /> Cancel
        </>,
      )}
      {button(
        'confirm',
        <>
          <Check /> Confirm
        </>,
      )}
      {button(
        'ship',
        <>
          <Truck /> Ship
        </>,
        'primary',
      )}
      {action && (
        <ActionDialog action={action} order={order} onClose={() => setAction(undefined)} />
      )}
    </>
  );
}
