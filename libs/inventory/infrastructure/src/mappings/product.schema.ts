import { EntitySchema } from 'typeorm';
import { Price, Product } from '@desk/inventory/domain';

export const productSchema = new EntitySchema<Product>({
  name: 'Product',
  target: Product,
  schema: 'inventory',
  tableName: 'products',
  columns: {
    id: { type: 'text', primary: true },
    name: { type: 'text' },
    unitPrice: {
      name: 'unit_price',
      type: 'numeric',
      transformer: {
        from: (text: string): Price => Price.of(text),
        to: (price: Price | undefined): string | undefined => price?.toString(),
      },
    },
    // Released stock comes on top of what was restocked, so it can outgrow an integer.
    stock: {
      type: 'bigint',
      transformer: { from: Number, to: (stock: unknown): unknown => stock },
    },
    openingStock: { name: 'opening_stock', type: 'integer' },
    reorderLevel: { name: 'reorder_level', type: 'integer' },
    discontinued: { type: 'boolean' },
    version: { type: 'integer', version: true },
  },
  // It is on the folded name, which a mapping cannot say.
  indices: [{ name: 'products_by_name', columns: ['name', 'id'], synchronize: false }],
  checks: [{ name: 'products_stock', expression: 'stock >= 0' }],
});
