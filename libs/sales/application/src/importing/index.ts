import { ImportCustomersHandler } from '../import-customers/import-customers.handler.js';
import { ImportOrdersHandler } from '../import-orders/import-orders.handler.js';

export { ImportCustomers } from '../import-customers/import-customers.command.js';
export {
  ImportOrders,
  type ImportedLine,
  type ImportedOrder,
} from '../import-orders/import-orders.command.js';
export type { ImportResult } from './import-result.js';

export const importHandlers = [ImportCustomersHandler, ImportOrdersHandler];
