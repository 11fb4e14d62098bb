import { Global, Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import {
  CustomerEdits,
  CustomerViews,
  DailySales,
  OrderEdits,
  OrderViews,
  salesHandlers,
  SalesReports,
} from '@desk/sales/application';
import { Sales } from '@desk/sales/contracts';
import { Customers, Ids, Orders, Shipments, Stock } from '@desk/sales/domain';
import { Shipping } from '@desk/shipping/contracts';
import { InventoryStock } from './adapters/inventory-stock.js';
import { RandomIds } from './ids/random-ids.js';
import { AuditedCustomerEdits } from './projections/audited-customer-edits.js';
import { AuditedOrderEdits } from './projections/audited-order-edits.js';
import { CustomerProjections } from './projections/customer-projections.js';
import { OrderProjections } from './projections/order-projections.js';
import { ReportProjections } from './projections/report-projections.js';
import { SqlDailySales } from './projections/sql-daily-sales.js';
import { PublishedSales } from './published-sales.js';
import { StoredCustomers } from './repositories/stored-customers.js';
import { StoredOrders } from './repositories/stored-orders.js';

/** The sales context: customers and orders. The application provides `TaxPolicy` and `OrderTerms`. */
@Global()
@Module({
  imports: [
    AmbitModule.forFeature([
      { provide: Customers, useClass: StoredCustomers },
      { provide: Orders, useClass: StoredOrders },
    ]),
  ],
  providers: [
    ...salesHandlers,
    { provide: Ids, useClass: RandomIds },
    { provide: Stock, useClass: InventoryStock },
    {
      provide: Shipments,
      inject: [Shipping],
      useFactory: (shipping: Shipping): Shipments => shipping,
    },
    { provide: CustomerViews, useClass: CustomerProjections },
    { provide: CustomerEdits, useClass: AuditedCustomerEdits },
    { provide: OrderViews, useClass: OrderProjections },
    { provide: OrderEdits, useClass: AuditedOrderEdits },
    { provide: SalesReports, useClass: ReportProjections },
    { provide: DailySales, useClass: SqlDailySales },
    { provide: Sales, useClass: PublishedSales },
  ],
  exports: [Sales],
})
export class SalesModule {}
