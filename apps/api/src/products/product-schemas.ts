import { z } from 'zod';
import { Product } from '@desk/inventory/domain';
import { amount } from '../reference/shapes.js';
import { decimal, flag, name, paging, productCode, searchText } from '../requests/fields.js';

const units = z.int().min(0).max(Product.MAX_STOCK);

export const productSearch = z.strictObject({
  q: searchText,
  lowStock: flag.optional(),
  ...paging,
});
export const productEditSearch = z.strictObject({ withoutOrders: flag.optional(), ...paging });
export const newProduct = z.strictObject({
  id: productCode,
  name,
  unitPrice: decimal,
  stock: units,
  reorderLevel: units.default(0),
});
export const productChanges = z
  .strictObject({
    name,
    unitPrice: decimal,
    stock: units,
    reorderLevel: units,
    discontinued: z.boolean(),
  })
  .partial();
export const delivery = z.strictObject({ quantity: units.min(1) });

export const product = z
  .object({
    id: z.string(),
    name: z.string(),
    unitPrice: amount,
    stock: z.int(),
    reorderLevel: z.int(),
    discontinued: z.boolean(),
    version: z.int(),
  })
  .meta({ id: 'Product' });
