import { CreateInventory } from './create-inventory.js';
import { FoldProductNames } from './fold-product-names.js';

/** The migrations of inventory. One that has been released is never edited. */
export const inventoryMigrations = [CreateInventory, FoldProductNames];
