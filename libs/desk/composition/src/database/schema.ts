import { inventoryEntities, inventoryMigrations } from '@desk/inventory/infrastructure';
import { salesEntities, salesMigrations } from '@desk/sales/infrastructure';
import { shippingEntities, shippingMigrations } from '@desk/shipping/infrastructure';
import { CreateSample } from './create-sample.js';

export const entities = [...salesEntities, ...inventoryEntities, ...shippingEntities];

export const migrations = [
  ...salesMigrations,
  ...inventoryMigrations,
  ...shippingMigrations,
  CreateSample,
];
