import type { ReactNode } from 'react';
import { differences } from '../amend/differences.js';
import { StaleNote } from '../amend/stale-note.js';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { showData } from '../api/use-data.js';
import { useEdit } from '../api/use-edit.js';
import { capitalised } from '../format/words.js';
import { FormDialog } from '../ui/dialog.js';
import { Field } from '../ui/fields.js';
import type { Values } from '../ui/form.js';
import { useReceipt } from '../ui/receipts.js';
import { ShipFields } from './ship-fields.js';

export type Action = 'confirm' | 'cancel' | 'ship';

const NOUNS = { confirm: 'confirmation', cancel: 'cancellation', ship: 'shipment' };

interface Props {
  readonly action: Action;
  readonly order: Order;
  readonly onClose: () => void;
}

/** Confirms, cancels or ships the version of the order that the user has seen, and no other. */
export function ActionDialog({ action, order, onClose }: Props): ReactNode {
  const showReceipt = useReceipt();
  const route = path`/orders/${order.id}`;
  const editor = useEdit(order, {
    differences,
    onDone: ({ body, commit }) => {
      showData(route, body);
      showReceipt(`Order ${body.id} ${body.status}`, commit);
      onClose();
    },
  });
  const { base } = editor;
  const allowed = base.actions.includes(action);
  const submit = (body: Values): void =>
    editor.send({
      route: `${route}/${action}`,
      body,
      what: `the ${NOUNS[action]} of order ${order.id}`,
    });

  return (
    <FormDialog
      title={`${capitalised(action)} order ${order.id}?`}
      action={`${capitalised(action)} order`}
      danger={action === 'cancel'}
      sender={editor}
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
      <StaleNote editor={editor}>
        <p>{allowed ? `You can still ${action} it.` : `You can no longer ${action} it.`}</p>
      </StaleNote>
    </FormDialog>
  );
}
