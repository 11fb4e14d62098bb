import { Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import type { Product } from '../api/shapes.js';
import { path, withQuery } from '../api/urls.js';
import { showData, useData } from '../api/use-data.js';
import { EditDialog } from '../edit/edit-dialog.js';
import { formatCount } from '../format/numbers.js';
import { fieldStories } from '../history/field-stories.js';
import { HistoryCard } from '../history/history-card.js';
import { useRole } from '../session/user.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Choice } from '../ui/fields.js';
import { Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { PRODUCT_FIELDS, STOCK_FIELD } from './product-fields.js';
import { RestockDialog } from './restock.js';
import { SupplyBadge } from './supply-badge.js';

const describe = fieldStories([...PRODUCT_FIELDS, STOCK_FIELD], {
  CorrectProduct: 'Corrected',
  Restock: 'Restocked',
  PlaceOrder: 'Order placed',
  AmendOrder: 'Order amended',
  CancelOrder: 'Order cancelled',
  ExpireOrder: 'Order expired',
});

const SHOWN = [
  ['true', 'Without orders'],
  ['', 'With orders'],
] as const;

export function ProductPage(): ReactNode {
  const { id = '' } = useParams();
  const route = path`/products/${id}`;
  const query = useData<Product>(route);
  const product = query.data;
  return (
    <Page
      title={product?.name ?? 'Product'}
      badge={product && <SupplyBadge product={product} />}
      lead={id}
      back={{ to: '/products', label: 'Products' }}
      actions={product && <ProductActions product={product} route={route} />}
    >
      <Loaded query={query}>
        {({ unitPrice, stock, reorderLevel }) => (
          <>
            <Facts
              look="stats"
              values={{
                Price: <Amount value={unitPrice} />,
                'In stock': formatCount(stock),
                'Reorder at': formatCount(reorderLevel),
              }}
            />
            <ProductHistory route={route} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

// Each sale changes the stock, and a day of them would bury a correction.
function ProductHistory({ route }: { route: string }): ReactNode {
  const [withoutOrders, setWithoutOrders] = useState('true');
  return (
    <HistoryCard
      route={`${route}/edits`}
      params={{ withoutOrders }}
      aside={
        <Choice
          label="Changes shown"
          options={SHOWN}
          value={withoutOrders}
          onChange={setWithoutOrders}
        />
      }
      empty={withoutOrders && 'It has not been corrected or restocked at this desk.'}
      describe={describe}
    />
  );
}

function ProductActions({ product, route }: { product: Product; route: string }): ReactNode {
  const clerk = useRole('clerk');
  const [dialog, setDialog] = useState<'edit' | 'stock' | 'restock'>();
  const onClose = (): void => setDialog(undefined);
  const onSaved = (saved: Product): void => showData(route, saved);
  const editing = { noun: 'product', record: product, route, onSaved, onClose };
  return (
    <>
      <Link className="button" to={withQuery('/orders', { productId: product.id })}>
        Its orders
      </Link>
      {clerk && (
        <>
          <button type="button" className="button" onClick={() => setDialog('edit')}>
            <Pencil /> Edit
          </button>
          <button type="button" className="button" onClick={() => setDialog('stock')}>
            Correct the stock
          </button>
          <button type="button" className="button primary" onClick={() => setDialog('restock')}>
            Restock
          </button>
        </>
      )}
      {dialog === 'edit' && <EditDialog {...editing} fields={PRODUCT_FIELDS} />}
      {dialog === 'stock' && (
        <EditDialog
          {...editing}
          title={`Correct the stock of ${product.name}`}
          fields={[STOCK_FIELD]}
        />
      )}
      {dialog === 'restock' && <RestockDialog product={product} onClose={onClose} />}
    </>
  );
}
