import { AmendOrderHandler } from './amend-order/amend-order.handler.js';
import { AmendmentsTakeTurns } from './amend-order/amendments-take-turns.js';
import { ArchiveSalesHandler } from './archive-sales/archive-sales.handler.js';
import { CancelOrderHandler } from './cancel-order/cancel-order.handler.js';
import { ConfirmOrderHandler } from './confirm-order/confirm-order.handler.js';
import { CorrectCustomerHandler } from './correct-customer/correct-customer.handler.js';
import { CountSaleHandler } from './count-sale/count-sale.handler.js';
import { ExpireOrderHandler } from './expire-order/expire-order.handler.js';
import { ScheduleExpiryHandler } from './expire-order/schedule-expiry.handler.js';
import { ExportOrdersHandler } from './export-orders/export-orders.handler.js';
import { GetCustomerEditsHandler } from './get-customer-edits/get-customer-edits.handler.js';
import { GetCustomerHistoryHandler } from './get-customer-history/get-customer-history.handler.js';
import { GetCustomerHandler } from './get-customer/get-customer.handler.js';
import { GetDailySalesHandler } from './get-daily-sales/get-daily-sales.handler.js';
import { GetOrderHistoryHandler } from './get-order-history/get-order-history.handler.js';
import { GetOrderHandler } from './get-order/get-order.handler.js';
import { GetRevenueHandler } from './get-revenue/get-revenue.handler.js';
import { GetSalesReportHandler } from './get-sales-report/get-sales-report.handler.js';
import { GetTaxHandler } from './get-tax/get-tax.handler.js';
import { importHandlers } from './importing/index.js';
import { ListCustomersHandler } from './list-customers/list-customers.handler.js';
import { ListOrdersHandler } from './list-orders/list-orders.handler.js';
import { PlaceOrderHandler } from './place-order/place-order.handler.js';
import { ReaddressOrderHandler } from './readdress-order/readdress-order.handler.js';
import { RebuildDailySalesHandler } from './rebuild-daily-sales/rebuild-daily-sales.handler.js';
import { ShipOrderHandler } from './ship-order/ship-order.handler.js';

/** The handler of every command, query and event in sales. */
export const salesHandlers = [
  AmendmentsTakeTurns,
  AmendOrderHandler,
  ArchiveSalesHandler,
  CancelOrderHandler,
  ConfirmOrderHandler,
  CorrectCustomerHandler,
  CountSaleHandler,
  ExpireOrderHandler,
  ScheduleExpiryHandler,
  ExportOrdersHandler,
  GetCustomerEditsHandler,
  GetCustomerHistoryHandler,
  GetCustomerHandler,
  GetDailySalesHandler,
  GetOrderHistoryHandler,
  GetOrderHandler,
  GetRevenueHandler,
  GetSalesReportHandler,
  GetTaxHandler,
  ListCustomersHandler,
  ListOrdersHandler,
  PlaceOrderHandler,
  ReaddressOrderHandler,
  RebuildDailySalesHandler,
  ShipOrderHandler,
  ...importHandlers,
];
