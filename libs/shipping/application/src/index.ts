export { ConfirmShipment } from './confirm-shipment/confirm-shipment.command.js';
export { GetShipment } from './get-shipment/get-shipment.query.js';
export { shippingHandlers } from './handlers.js';
export { ImportShipments } from './import-shipments/import-shipments.command.js';
export { ShipmentViews, type ShipmentView } from './views/shipment-views.js';
