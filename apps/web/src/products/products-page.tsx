import { Plus } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Product } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { usePages } from '../api/use-data.js';
import { formatAmount, formatCount } from '../format/numbers.js';
import { useRole } from '../session/user.js';
import { Amount } from '../ui/amount.js';
import { Choice } from '../ui/fields.js';
import { Page } from '../ui/page.js';
import { NoMatch, SearchField } from '../ui/search.js';
import { Empty, Paged } from '../ui/states.js';
import { Table, type Column } from '../ui/table.js';
import { useFilters } from '../ui/use-filters.js';
import { useSettled } from '../ui/use-settled.js';
import { AddProductDialog } from './add-product-dialog.js';
import { RestockButton, RestockDialog } from './restock.js';
import { SupplyBadge } from './supply-badge.js';

const SUPPLIES = [
  ['', 'All'],
  ['true', 'Low stock'],
] as const;

const COLUMNS: Column<Product>[] = [
  {
    title: 'Product',
    cell: (product) => (
      <>
        <Link to={path`/products/${product.id}`}>{product.name}</Link>{' '}
        <SupplyBadge product={product} />
        <small className="narrow-only">{formatAmount(product.unitPrice)} each</small>
      </>
    ),
  },
  { title: 'Code', kind: 'short', wideOnly: true, cell: ({ id }) => id },
  {
    title: 'Price',
    kind: 'number',
    wideOnly: true,
    cell: ({ unitPrice }) => <Amount value={unitPrice} />,
  },
  {
    title: 'Reorder at',
    kind: 'number',
    wideOnly: true,
    cell: ({ reorderLevel }) => formatCount(reorderLevel),
  },
  { title: 'In stock', kind: 'number', cell: ({ stock }) => formatCount(stock) },
];

export function ProductsPage(): ReactNode {
  const clerk = useRole('clerk');
  const filters = useFilters(['q', 'lowStock']);
  const { q, lowStock } = filters.values;
  const products = usePages<Product>('/products', { q: useSettled(q.trim()), lowStock });
  const [restocking, setRestocking] = useState<Product>();
  const [adding, setAdding] = useState(false);

  const restock: Column<Product> = {
    title: 'Actions',
    kind: 'actions',
    cell: (product) => <RestockButton product={product} onClick={setRestocking} />,
  };
  const empty = filters.active ? (
    <NoMatch what="products" filters={filters} />
  ) : (
    <Empty title="No products yet">They appear here once they are added or imported.</Empty>
  );
  const add = (
    <button type="button" className="button primary" onClick={() => setAdding(true)}>
      <Plus /> New product
    </button>
  );
  return (
    <Page title="Products" actions={clerk && add}>
      <search className="filters">
        <SearchField filters={filters} placeholder="Name or code" />
        <Choice<string>
          label="Stock"
          options={SUPPLIES}
          value={lowStock}
          onChange={(value) => filters.set('lowStock', value)}
        />
      </search>
      <div className="card flush">
        <Paged query={products} empty={empty}>
          {(rows) => (
            <Table
              label="Products"
              columns={[...COLUMNS, clerk && restock]}
              rows={rows}
              keyOf={({ id }) => id}
            />
          )}
        </Paged>
      </div>
      {restocking && (
        <RestockDialog product={restocking} onClose={() => setRestocking(undefined)} />
      )}
      {adding && <AddProductDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}
