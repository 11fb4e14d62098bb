import { Module, type DynamicModule, type Type } from '@nestjs/common';
import { AmbitModule } from 'ambit-uow/nestjs';
import { CustomerViews, OrderViews, salesHandlers, SalesReports } from '@desk/sales/application';
import { Customer, Customers, Order, OrderIds, Orders, Shipments, Stock } from '@desk/sales/domain';
import { RandomOrderIds } from './ids/random-order-ids.js';
import { SqlCustomerViews } from './projections/sql-customer-views.js';
import { SqlOrderViews } from './projections/sql-order-views.js';
import { SqlSalesReports } from './projections/sql-sales-reports.js';

/** The sales context: customers and orders. */
@Module({
  imports: [
    AmbitModule.forFeature([
      { provide: Customers, aggregate: Customer },
      { provide: Orders, aggregate: Order },
    ]),
  ],
  providers: [
    ...salesHandlers,
    { provide: OrderIds, useClass: RandomOrderIds },
    { provide: CustomerViews, useClass: SqlCustomerViews },
    { provide: OrderViews, useClass: SqlOrderViews },
    { provide: SalesReports, useClass: SqlSalesReports },
  ],
})
export class SalesModule {
  /** Sales, with adapters for the ports that lead out of it. */
  static using(adapters: { stock: Type<Stock>; shipments: Type<Shipments> }): DynamicModule {
    return {
      module: SalesModule,
      providers: [
        { provide: Stock, useClass: adapters.stock },
        { provide: Shipments, useClass: adapters.shipments },
      ],
    };
  }
}
