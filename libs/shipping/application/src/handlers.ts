import { ConfirmShipmentHandler } from './confirm-shipment/confirm-shipment.handler.js';
import { GetShipmentHandler } from './get-shipment/get-shipment.handler.js';
import { ImportShipmentsHandler } from './import-shipments/import-shipments.handler.js';

/** The handler of every command and query in shipping. */
export const shippingHandlers = [
  ConfirmShipmentHandler,
  ImportShipmentsHandler,
  GetShipmentHandler,
];
