import type { ResourceDefinition } from 'ambit-uow';
import { NoTax, type TaxPolicy } from '@desk/sales/domain';

/** The tax policy of the current request. It taxes nothing, unless the request provides another. */
export const taxPolicy: ResourceDefinition<TaxPolicy> = {
  name: 'tax policy',
  create: () => new NoTax(),
};
