import type { UseQueryResult } from '@tanstack/react-query';
import type { Customer, CustomerDetails, Tax } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { customerOf, type Buyer } from './buyer.js';

export interface Terms {
  readonly customer: CustomerDetails | undefined;
  readonly tax: UseQueryResult<Tax>;
}

/** The buyer as the desk has them now, since they may have been corrected, and their tax. */
export function useTerms(buyer: Buyer, enabled: boolean): Terms {
  const id = buyer.isNew ? undefined : buyer.existing?.id;
  const stored = useData<Customer>(
    path`/customers/${id ?? ''}`,
    {},
    { enabled: enabled && id !== undefined },
  );
  const customer = stored.data ?? customerOf(buyer);
  const tax = useData<Tax>('/tax', { country: customer?.address.country ?? '' }, { enabled });
  return { customer, tax };
}
