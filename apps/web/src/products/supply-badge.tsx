import type { ReactNode } from 'react';
import type { Product } from '../api/shapes.js';
import { Badge } from '../ui/badge.js';

export function SupplyBadge({ product }: { product: Product }): ReactNode {
  if (product.discontinued) return <Badge tone="plain">Discontinued</Badge>;
  if (product.stock === 0) return <Badge tone="danger">Sold out</Badge>;
  return product.stock <= product.reorderLevel && <Badge tone="warning">Low</Badge>;
}
