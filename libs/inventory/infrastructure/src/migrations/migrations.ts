import { CreateInventory } from './create-inventory.js';

/** The migrations of inventory. One that has been released is never edited. */
export const inventoryMigrations = [CreateInventory];
