export { Shipment, type Handover, type ShipmentStatus } from './shipment.js';
export { Shipments } from './shipments.js';
export { ShippingError, type ShippingErrorCode } from './shipping-error.js';
