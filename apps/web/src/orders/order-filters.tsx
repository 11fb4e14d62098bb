import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { STATUSES } from '../api/shapes.js';
import { useCountries } from '../customers/use-countries.js';
import { capitalised } from '../format/words.js';
import { Field, Select } from '../ui/fields.js';
import { SearchField } from '../ui/search.js';
import type { Filters } from '../ui/use-filters.js';

export const ORDER_FILTERS = ['q', 'status', 'country', 'from', 'to', 'productId'] as const;

type Name = (typeof ORDER_FILTERS)[number];

export function OrderFilters({ filters }: { filters: Filters<Name> }): ReactNode {
  const { country, productId } = filters.values;
  const countries = new Set([...useCountries(), country].filter(Boolean));
  const bind = (name: Name): object => ({
    value: filters.values[name],
    onChange: (event: { target: { value: string } }) => filters.set(name, event.target.value),
  });
  return (
    <search className="filters">
      <SearchField filters={filters} placeholder="Order, customer or recipient" />
      <Select label="Status" {...bind('status')}>
        <option value="">Any</option>
        {STATUSES.map((status) => (
          <option key={status} value={status}>
            {capitalised(status)}
          </option>
        ))}
      </Select>
      <Select label="Country" {...bind('country')}>
        <option value="">Any</option>
        {[...countries].map((name) => (
          <option key={name}>{name}</option>
        ))}
      </Select>
      <Field label="From" type="date" max="9999-12-31" {...bind('from')} />
      <Field label="To" type="date" max="9999-12-31" {...bind('to')} />
      {productId && (
        <button
          type="button"
          className="button"
          title="Remove this filter"
          onClick={() => filters.set('productId', '')}
        >
          With product {productId} <X />
        </button>
      )}
    </search>
  );
}
