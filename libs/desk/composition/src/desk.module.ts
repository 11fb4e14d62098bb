import 'reflect-metadata';
import { Module, type DynamicModule } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { AmbitModule } from 'ambit-uow/nestjs';
import { InventoryModule } from '@desk/inventory/infrastructure';
import { SalesModule } from '@desk/sales/infrastructure';
import { ShippingModule } from '@desk/shipping/infrastructure';
import { InventoryStock } from './adapters/inventory-stock.js';
import { ShippingShipments } from './adapters/shipping-shipments.js';
import type { Database } from './database/desk-database.js';
import { ImportHistoryHandler } from './import-history/import-history.handler.js';
import { AddSampleHandler } from './sample/add-sample/add-sample.handler.js';
import { GetSampleArchiveHandler } from './sample/get-sample-archive/get-sample-archive.handler.js';
import { IsSampleActiveHandler } from './sample/is-sample-active/is-sample-active.handler.js';
import { RetireSampleHandler } from './sample/retire-sample/retire-sample.handler.js';

/** The three contexts on one database, behind one command bus and one query bus. */
@Module({
  imports: [
    CqrsModule.forRoot(),
    SalesModule.using({ stock: InventoryStock, shipments: ShippingShipments }),
    InventoryModule,
    ShippingModule,
  ],
  providers: [
    ImportHistoryHandler,
    AddSampleHandler,
    RetireSampleHandler,
    IsSampleActiveHandler,
    GetSampleArchiveHandler,
  ],
})
export class DeskModule {
  static on(database: Database): DynamicModule {
    return {
      module: DeskModule,
      imports: [
        AmbitModule.forRoot({
          databases: { main: database },
          // Orders for a popular product conflict on its stock. No handler has an effect outside
          // its unit, so each can simply run again.
          commands: { retry: 10, timeout: 30_000 },
          queries: { timeout: 30_000 },
        }),
      ],
    };
  }
}
