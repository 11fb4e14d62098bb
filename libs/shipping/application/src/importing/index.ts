import { ImportShipmentsHandler } from '../import-shipments/import-shipments.handler.js';

export { ImportShipments } from '../import-shipments/import-shipments.command.js';

export const importHandlers = [ImportShipmentsHandler];
