export { AmendOrder } from './amend-order/amend-order.command.js';
export { AmendOrderHandler } from './amend-order/amend-order.handler.js';
export { ArchiveSales } from './archive-sales/archive-sales.command.js';
export { CancelOrder } from './cancel-order/cancel-order.command.js';
export { CancelOrderHandler } from './cancel-order/cancel-order.handler.js';
export type { ChangeOptions } from './changes/change-options.js';
export { ConfirmOrder } from './confirm-order/confirm-order.command.js';
export { ConfirmOrderHandler } from './confirm-order/confirm-order.handler.js';
export { CorrectCustomer } from './correct-customer/correct-customer.command.js';
export { ExpireOrder } from './expire-order/expire-order.command.js';
export { ExpireOrderHandler } from './expire-order/expire-order.handler.js';
export { ExportOrders } from './export-orders/export-orders.query.js';
export { GetCustomerEdits } from './get-customer-edits/get-customer-edits.query.js';
export { GetCustomerHistory } from './get-customer-history/get-customer-history.query.js';
export { GetCustomer } from './get-customer/get-customer.query.js';
export { GetDailySales } from './get-daily-sales/get-daily-sales.query.js';
export { GetOrderHistory } from './get-order-history/get-order-history.query.js';
export { GetOrder } from './get-order/get-order.query.js';
export { GetRevenue } from './get-revenue/get-revenue.query.js';
export { GetSalesReport } from './get-sales-report/get-sales-report.query.js';
export { GetTax, type Tax } from './get-tax/get-tax.query.js';
export { salesHandlers } from './handlers.js';
export * from './importing/index.js';
export { ListCustomers } from './list-customers/list-customers.query.js';
export { ListOrders } from './list-orders/list-orders.query.js';
export { PlaceOrder } from './place-order/place-order.command.js';
export { PlaceOrderHandler } from './place-order/place-order.handler.js';
export { ReaddressOrder } from './readdress-order/readdress-order.command.js';
export { RebuildDailySales } from './rebuild-daily-sales/rebuild-daily-sales.command.js';
export { ShipOrder } from './ship-order/ship-order.command.js';
export { ShipOrderHandler } from './ship-order/ship-order.handler.js';
export { CustomerEdits } from './views/customer-edits.js';
export {
  CustomerViews,
  type CustomerPage,
  type CustomerSearch,
  type CustomerView,
} from './views/customer-views.js';
export { DailySales, type SalesDay } from './views/daily-sales.js';
export {
  OrderEdits,
  type EditChange,
  type EditPage,
  type EditSearch,
} from './views/order-edits.js';
export {
  OrderViews,
  type OrderPage,
  type OrderSearch,
  type OrderSummary,
  type OrderView,
} from './views/order-views.js';
export {
  SalesReports,
  type CustomerHistory,
  type RevenueRow,
  type RevenueSearch,
  type SalesReport,
} from './views/sales-reports.js';
