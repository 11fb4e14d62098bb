import type { Type } from '@nestjs/common';
import type { EntitySchema, MigrationInterface } from 'typeorm';
import {
  identityEntities,
  identityMigrations,
  IdentityModule,
} from '@desk/identity/infrastructure';
import {
  inventoryEntities,
  inventoryMigrations,
  InventoryModule,
} from '@desk/inventory/infrastructure';
import { salesEntities, salesMigrations, SalesModule } from '@desk/sales/infrastructure';
import {
  shippingEntities,
  shippingMigrations,
  ShippingModule,
} from '@desk/shipping/infrastructure';

interface Context {
  readonly module: Type;
  readonly entities: readonly EntitySchema[];
  readonly migrations: readonly Type<MigrationInterface>[];
}

/** Every bounded context. A new one needs a line here, and no other wiring. */
export const contexts: readonly Context[] = [
  { module: IdentityModule, entities: identityEntities, migrations: identityMigrations },
  { module: InventoryModule, entities: inventoryEntities, migrations: inventoryMigrations },
  { module: SalesModule, entities: salesEntities, migrations: salesMigrations },
  { module: ShippingModule, entities: shippingEntities, migrations: shippingMigrations },
];
