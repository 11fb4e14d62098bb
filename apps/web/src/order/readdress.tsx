import { useState, type ReactNode } from 'react';
import { differences } from '../amend/differences.js';
import { StaleNote } from '../amend/stale-note.js';
import { hasCode } from '../api/problem.js';
import { refreshData } from '../api/query-client.js';
import type { Customer, Order, Tax } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { showData, useData } from '../api/use-data.js';
import { useEdit } from '../api/use-edit.js';
import { toPercent } from '../format/numbers.js';
import { useRole } from '../session/user.js';
import { FormDialog } from '../ui/dialog.js';
import { addressText, Facts } from '../ui/facts.js';
import { Note } from '../ui/note.js';
import { useReceipt } from '../ui/receipts.js';

/** Offers an open order its customer's address, if that has been corrected since. */
export function Readdress({ order }: { order: Order }): ReactNode {
  const [asking, setAsking] = useState(false);
  const clerk = useRole('clerk');
  const open = order.actions.includes('amend');
  const route = path`/customers/${order.customerId ?? ''}`;
  const customer = useData<Customer>(route, {}, { enabled: open }).data;
  if (!customer) return null;
  const moved = recipient(order.shipTo) !== recipient({ name: customer.name, ...customer.address });
  return (
    <>
      {open && moved && (
        <Note tone="warning" title="The customer's name or address has been corrected">
          <p>This order still ships to the old one.</p>
          {clerk && (
            <button type="button" className="button small" onClick={() => setAsking(true)}>
              Use the new address
            </button>
          )}
        </Note>
      )}
      {asking && <ReaddressDialog {...{ order, customer }} onClose={() => setAsking(false)} />}
    </>
  );
}

function ReaddressDialog(props: {
  order: Order;
  customer: Customer;
  onClose: () => void;
}): ReactNode {
  const { order, customer, onClose } = props;
  const { name, address } = customer;
  const showReceipt = useReceipt();
  const route = path`/orders/${order.id}`;
  const abroad = address.country !== order.shipTo.country;
  const tax = useData<Tax>('/tax', { country: address.country ?? '' }, { enabled: abroad }).data;
  const editor = useEdit(order, {
    differences,
    onFailure: (error) => {
      if (hasCode(error, 'CUSTOMER_CHANGED')) refreshData();
    },
    onDone: ({ body, commit }) => {
      showData(route, body);
      showReceipt(`Order ${body.id} readdressed`, commit);
      onClose();
    },
  });
  return (
    <FormDialog
      title={`Readdress order ${order.id}?`}
      action="Readdress order"
      sender={editor}
      onSubmit={() =>
        editor.send({
          route: `${route}/readdress`,
          body: { customerVersion: customer.version },
          what: `the new address of order ${order.id}`,
        })
      }
      onClose={onClose}
    >
      <Facts
        look="facts"
        values={{
          'Ships to': recipient({ name, ...address }),
          Tax: abroad && tax && `${toPercent(order.taxRate)}% → ${toPercent(tax.taxRate)}%`,
        }}
      />
      <StaleNote editor={editor}>
        <p>Nothing was saved yet.</p>
      </StaleNote>
    </FormDialog>
  );
}

function recipient(shipTo: Order['shipTo']): string {
  return [shipTo.name, addressText(shipTo)].filter(Boolean).join('\n');
}
