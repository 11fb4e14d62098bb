export { OrderAmended, OrderPlaced, OrderWithdrawn, type OrderEvent } from '@desk/sales/contracts';
export { Address, type AddressDetails } from './customer/address.js';
export { countryNames, countryOf, spellingsOf } from './customer/countries.js';
export { Customer, type CustomerCorrection, type CustomerDetails } from './customer/customer.js';
export { Customers } from './customer/customers.js';
export { Discount } from './money/discount.js';
export { Money } from './money/money.js';
export { checkPrices, checkTaxRate } from './order/agreed-terms.js';
export type { WantedLine } from './order/amendment.js';
export { ordersLike, sold, type OrderFilter, type Period } from './order/order-filter.js';
export { OrderLine, type LineDetails } from './order/order-line.js';
export {
  actionsOf,
  ORDER_ACTIONS,
  ORDER_STATUSES,
  SOLD,
  type OrderAction,
  type OrderOrigin,
  type OrderStatus,
} from './order/order-status.js';
export { OrderTerms } from './order/order-terms.js';
export { Order, type PastOrder } from './order/order.js';
export { Orders } from './order/orders.js';
export { Ids } from './ports/ids.js';
export { Shipments, type Dispatch } from './ports/shipments.js';
export { Stock, type ReservedItem, type StockItem } from './ports/stock.js';
export { SalesError, type SalesErrorCode } from './sales-error.js';
export { NoTax, TaxByCountry, TaxPolicy, taxWarning } from './tax/tax-policy.js';
export { TaxRate } from './tax/tax-rate.js';
