export { CancelOrder } from './cancel-order/cancel-order.command.js';
export { GetCustomer } from './get-customer/get-customer.query.js';
export { GetOrder } from './get-order/get-order.query.js';
export { GetSalesReport } from './get-sales-report/get-sales-report.query.js';
export { salesHandlers } from './handlers.js';
export { ImportCustomers } from './import-customers/import-customers.command.js';
export {
  ImportOrders,
  type ImportedLine,
  type ImportedOrder,
} from './import-orders/import-orders.command.js';
export type { Difference, ImportResult } from './importing/import-result.js';
export { ListCustomers } from './list-customers/list-customers.query.js';
export { ListOrders } from './list-orders/list-orders.query.js';
export { PlaceOrder, type RequestedLine } from './place-order/place-order.command.js';
export { ShipOrder } from './ship-order/ship-order.command.js';
export { CustomerViews, type CustomerSearch, type CustomerView } from './views/customer-views.js';
export {
  OrderViews,
  type OrderLineView,
  type OrderSearch,
  type OrderSummary,
  type OrderView,
} from './views/order-views.js';
export { SalesReports, type SalesReport } from './views/sales-reports.js';
