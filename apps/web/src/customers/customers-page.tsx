import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Customer } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { usePages } from '../api/use-data.js';
import { joined } from '../format/words.js';
import { NewOrderLink } from '../orders/new-order-link.js';
import { Page } from '../ui/page.js';
import { NoMatch, SearchField } from '../ui/search.js';
import { Empty, Paged } from '../ui/states.js';
import { Table, type Column } from '../ui/table.js';
import { useFilters } from '../ui/use-filters.js';
import { useSettled } from '../ui/use-settled.js';

const COLUMNS: Column<Customer>[] = [
  {
    title: 'Customer',
    cell: ({ id, name }) => (
      <Link className="row-link" to={path`/customers/${id}`}>
        {name}
      </Link>
    ),
  },
  { title: 'Contact', wideOnly: true, cell: ({ contactName }) => contactName ?? '–' },
  { title: 'Phone', kind: 'short', wideOnly: true, cell: ({ phone }) => phone ?? '–' },
  { title: 'Place', cell: ({ address }) => joined(address.city, address.country) || '–' },
];

export function CustomersPage(): ReactNode {
  const filters = useFilters(['q']);
  const customers = usePages<Customer>('/customers', { q: useSettled(filters.values.q.trim()) });
  const empty = filters.active ? (
    <NoMatch what="customers" filters={filters} />
  ) : (
    <Empty title="No customers yet">
      A customer is added with their first order, or by an import.
    </Empty>
  );
  return (
    <Page title="Customers" actions={<NewOrderLink />}>
      <search className="filters">
        <SearchField filters={filters} placeholder="Name or code" />
      </search>
      <div className="card flush">
        <Paged query={customers} empty={empty}>
          {(rows) => (
            <Table label="Customers" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          )}
        </Paged>
      </div>
    </Page>
  );
}
