import { productSchema } from './product.schema.js';

/** The mappings of inventory. */
export const inventoryEntities = [productSchema];
