import { useState, type ReactNode } from 'react';
import { StaleNote } from '../amend/stale-note.js';
import { hasCode } from '../api/problem.js';
import { refreshData } from '../api/query-client.js';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useCommand } from '../api/use-command.js';
import { showData } from '../api/use-data.js';
import { capitalised } from '../format/words.js';
import { FormDialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import type { Values } from '../ui/form.js';
import { useReceipt } from '../ui/receipts.js';
import { ShipFields } from './ship-fields.js';

export type Action = 'confirm' | 'cancel' | 'ship';

interface Props {
  readonly action: Action;
  readonly order: Order;
  readonly onClose: () => void;
}

/** Confirms, cancels or ships the version of the order that the user has seen, and no other. */
export function ActionDialog({ action, order, onClose }: Props): ReactNode {
  const [{ base, earlier }, setSeen] = useState<{ base: Order; earlier?: Order }>({ base: order });
  const showReceipt = useReceipt();
  const route = path`/orders/${order.id}`;
  const sender = useCommand<Order>(
    ({ body, commit }) => {
      showData(route, body);
      showReceipt(`Order ${body.id} ${body.status}`, commit);
      onClose();
    },
    (error) => {
      const current = hasCode(error, 'STALE') && error.details.current;
      if (!current) return;
      setSeen({ base: current, earlier: base });
      refreshData();
    },
  );
  const allowed = base.actions.includes(action);
  const submit = (body: Values): void =>
    sender.send({ route: `${route}/${action}`, body, version: base.version });

  return (
    <FormDialog
      title={`${capitalised(action)} order ${order.id}?`}
      action={`${capitalised(action)} order`}
      danger={action === 'cancel'}
      sender={hasCode(sender.error, 'STALE') ? { ...sender, error: null } : sender}
      onSubmit={allowed ? submit : undefined}
      onClose={onClose}
    >
      {action === 'confirm' && <p>It keeps its stock, and no longer expires.</p>}
      {action === 'ship' && <ShipFields order={base} />}
      {action === 'cancel' && (
        <>
          <p>{order.origin === 'desk' && 'Its stock goes back on sale. '}This cannot be undone.</p>
          <Field label="Reason" hint="Optional" name="reason" autoComplete="off" />
        </>
      )}
      {earlier && (
        <StaleNote seen={earlier} current={base}>
          <p>{allowed ? `You can still ${action} it.` : `You can no longer ${action} it.`}</p>
        </StaleNote>
      )}
    </FormDialog>
  );
}
