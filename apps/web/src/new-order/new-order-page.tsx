import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import type { Customer } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import type { DraftLine } from '../lines/draft-line.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { BLANK_DETAILS } from './buyer.js';
import { Wizard } from './wizard.js';

/** What a link to the wizard may fill in, as its `state`. */
export interface OrderStart {
  readonly customerId?: string | null;
  readonly newCustomer?: boolean;
  readonly lines?: readonly DraftLine[];
}

export function NewOrderPage(): ReactNode {
  const { customerId, newCustomer = false, lines = [] } = (useLocation().state ?? {}) as OrderStart;
  const customer = useData<Customer>(
    path`/customers/${customerId ?? ''}`,
    {},
    { enabled: Boolean(customerId) },
  );
  const wizard = (existing?: Customer): ReactNode => (
    <Wizard start={{ buyer: { isNew: newCustomer, existing, details: BLANK_DETAILS }, lines }} />
  );
  return (
    <Page title="New order" back={{ to: '/orders', label: 'Orders' }}>
      {customerId ? <Loaded query={customer}>{wizard}</Loaded> : wizard()}
    </Page>
  );
}
