export { CancelShipment } from './cancel-shipment/cancel-shipment.command.js';
export { ConfirmShipment } from './confirm-shipment/confirm-shipment.command.js';
export { GetLabel } from './get-label/get-label.query.js';
export { GetRates } from './get-rates/get-rates.query.js';
export { GetShipment } from './get-shipment/get-shipment.query.js';
export { shippingHandlers } from './handlers.js';
export * from './importing/index.js';
export { PrepareShipment } from './prepare-shipment/prepare-shipment.command.js';
export { ShipmentViews, type ShipmentView } from './views/shipment-views.js';
