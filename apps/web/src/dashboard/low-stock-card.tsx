import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { Page, Product } from '../api/shapes.js';
import { useData } from '../api/use-data.js';
import { formatCount } from '../format/numbers.js';
import { RestockButton, RestockDialog } from '../products/restock.js';
import { Card } from '../ui/page.js';
import { Empty, Loaded } from '../ui/states.js';

export function LowStockCard({ limit }: { limit: number }): ReactNode {
  const low = useData<Page<Product>>('/products', { lowStock: 'true', limit });
  const [restocking, setRestocking] = useState<Product>();
  return (
    <Card
      title="Low stock"
      aside={low.data?.next && <Link to="/products?lowStock=true">See all</Link>}
    >
      <Loaded query={low}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty title="Nothing is running low" />
          ) : (
            <ul className="shortages">
              {items.map((product) => (
                <li key={product.id}>
                  <span>
                    {product.name}
                    <small>
                      {formatCount(product.stock)} left, reorder at{' '}
                      {formatCount(product.reorderLevel)}
                    </small>
                  </span>
                  <RestockButton product={product} onClick={setRestocking} />
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {restocking && (
        <RestockDialog product={restocking} onClose={() => setRestocking(undefined)} />
      )}
    </Card>
  );
}
