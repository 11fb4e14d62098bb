import { Global, Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { inventoryHandlers, ProductEdits, ProductViews } from '@desk/inventory/application';
import { Inventory } from '@desk/inventory/contracts';
import { Products } from '@desk/inventory/domain';
import { AuditedProductEdits } from './projections/audited-product-edits.js';
import { ProductProjections } from './projections/product-projections.js';
import { PublishedInventory } from './published-inventory.js';
import { StoredProducts } from './repositories/stored-products.js';

/** The inventory context: products and their stock. */
@Global()
@Module({
  imports: [AmbitModule.forFeature([{ provide: Products, useClass: StoredProducts }])],
  providers: [
    ...inventoryHandlers,
    { provide: ProductViews, useClass: ProductProjections },
    { provide: ProductEdits, useClass: AuditedProductEdits },
    { provide: Inventory, useClass: PublishedInventory },
  ],
  exports: [Inventory],
})
export class InventoryModule {}
