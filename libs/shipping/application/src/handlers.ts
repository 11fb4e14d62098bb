import { ArchiveShipmentsHandler } from './archive-shipments/archive-shipments.handler.js';
import { ArrangeShipmentHandler } from './arrange-shipment/arrange-shipment.handler.js';
import { CancelShipmentHandler } from './cancel-shipment/cancel-shipment.handler.js';
import { ConfirmShipmentHandler } from './confirm-shipment/confirm-shipment.handler.js';
import { GetLabelHandler } from './get-label/get-label.handler.js';
import { GetRatesHandler } from './get-rates/get-rates.handler.js';
import { GetShipmentHandler } from './get-shipment/get-shipment.handler.js';
import { importHandlers } from './importing/index.js';
import { PrepareShipmentHandler } from './prepare-shipment/prepare-shipment.handler.js';

/** The handler of every command, query and event in shipping. */
export const shippingHandlers = [
  ArchiveShipmentsHandler,
  ArrangeShipmentHandler,
  CancelShipmentHandler,
  ConfirmShipmentHandler,
  GetLabelHandler,
  GetRatesHandler,
  GetShipmentHandler,
  PrepareShipmentHandler,
  ...importHandlers,
];
