import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { inventoryHandlers, ProductViews } from '@desk/inventory/application';
import { Product, Products } from '@desk/inventory/domain';
import { ProductProjections } from './projections/product-projections.js';

/** The inventory context: products and their stock. */
@Module({
  imports: [AmbitModule.forFeature([{ provide: Products, aggregate: Product }])],
  providers: [...inventoryHandlers, { provide: ProductViews, useClass: ProductProjections }],
})
export class InventoryModule {}
