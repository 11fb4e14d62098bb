import type { ReactNode } from 'react';
import type { Customer } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { showData } from '../api/use-data.js';
import { EditDialog } from '../edit/edit-dialog.js';
import type { EditField } from '../edit/edit-fields.js';
import { NOT_BLANK } from '../ui/fields.js';
import { useCountryOptions } from './use-countries.js';

const COUNTRY: EditField = { name: 'address.country', label: 'Country' };

export const CUSTOMER_FIELDS: readonly EditField[] = [
  { name: 'name', label: 'Name', pattern: NOT_BLANK, required: true },
  { name: 'contactName', label: 'Contact' },
  { name: 'phone', label: 'Phone', type: 'tel' },
  { name: 'address.street', label: 'Street' },
  { name: 'address.city', label: 'City' },
  { name: 'address.region', label: 'Region' },
  { name: 'address.postalCode', label: 'Postal code' },
  COUNTRY,
];

export function EditCustomerDialog(props: { customer: Customer; onClose: () => void }): ReactNode {
  const route = path`/customers/${props.customer.id}`;
  const countries = useCountryOptions();
  return (
    <EditDialog
      noun="customer"
      record={props.customer}
      route={route}
      fields={CUSTOMER_FIELDS.map((field) =>
        field === COUNTRY ? { ...field, ...countries } : field,
      )}
      onSaved={(saved) => showData(route, saved)}
      onClose={props.onClose}
    >
      <p className="muted">
        Orders keep their address. An open one that was placed at the desk offers the new one on its
        page.
      </p>
    </EditDialog>
  );
}
