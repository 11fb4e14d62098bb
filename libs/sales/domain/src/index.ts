export { Address, type AddressDetails } from './customer/address.js';
export { Customer, type CustomerDetails } from './customer/customer.js';
export { Customers } from './customer/customers.js';
export { Discount } from './money/discount.js';
export { Money } from './money/money.js';
export { OrderIds } from './order/order-ids.js';
export { OrderLine, type LineDetails } from './order/order-line.js';
export {
  Order,
  ORDER_STATUSES,
  type OrderOrigin,
  type OrderStatus,
  type PastOrder,
} from './order/order.js';
export { Orders } from './order/orders.js';
export { Shipments, type Dispatch } from './ports/shipments.js';
export { Stock, type ReservedItem, type StockItem } from './ports/stock.js';
export { SalesError, type SalesErrorCode } from './sales-error.js';
