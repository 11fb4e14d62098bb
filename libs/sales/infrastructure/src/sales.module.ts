import { Module } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import {
  CustomerViews,
  DailySales,
  OrderEdits,
  OrderViews,
  salesHandlers,
  SalesReports,
} from '@desk/sales/application';
import { Customer, Customers, Ids, Order, Orders } from '@desk/sales/domain';
import { RandomIds } from './ids/random-ids.js';
import { AuditedOrderEdits } from './projections/audited-order-edits.js';
import { CustomerProjections } from './projections/customer-projections.js';
import { OrderProjections } from './projections/order-projections.js';
import { ReportProjections } from './projections/report-projections.js';
import { SqlDailySales } from './projections/sql-daily-sales.js';

/**
 * The sales context: customers and orders. The application provides the ports that lead out of it:
 * `Stock`, `Shipments`, `TaxPolicy` and `OrderTerms`.
 */
@Module({
  imports: [
    AmbitModule.forFeature([
      { provide: Customers, aggregate: Customer },
      { provide: Orders, aggregate: Order },
    ]),
  ],
  providers: [
    ...salesHandlers,
    { provide: Ids, useClass: RandomIds },
    { provide: CustomerViews, useClass: CustomerProjections },
    { provide: OrderViews, useClass: OrderProjections },
    { provide: OrderEdits, useClass: AuditedOrderEdits },
    { provide: SalesReports, useClass: ReportProjections },
    { provide: DailySales, useClass: SqlDailySales },
  ],
})
export class SalesModule {}
