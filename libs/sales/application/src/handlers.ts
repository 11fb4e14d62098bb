import { CancelOrderHandler } from './cancel-order/cancel-order.handler.js';
import { GetCustomerHandler } from './get-customer/get-customer.handler.js';
import { GetOrderHandler } from './get-order/get-order.handler.js';
import { GetSalesReportHandler } from './get-sales-report/get-sales-report.handler.js';
import { ImportCustomersHandler } from './import-customers/import-customers.handler.js';
import { ImportOrdersHandler } from './import-orders/import-orders.handler.js';
import { ListCustomersHandler } from './list-customers/list-customers.handler.js';
import { ListOrdersHandler } from './list-orders/list-orders.handler.js';
import { PlaceOrderHandler } from './place-order/place-order.handler.js';
import { ShipOrderHandler } from './ship-order/ship-order.handler.js';

/** The handler of every command and query in sales. */
export const salesHandlers = [
  PlaceOrderHandler,
  CancelOrderHandler,
  ShipOrderHandler,
  ImportCustomersHandler,
  ImportOrdersHandler,
  GetCustomerHandler,
  ListCustomersHandler,
  GetOrderHandler,
  ListOrdersHandler,
  GetSalesReportHandler,
];
