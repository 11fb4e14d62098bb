export type { Recipient } from '@desk/shipping/contracts';
export { labelText } from './label.js';
export { Carriers, type Parcel, type Rate } from './ports/carriers.js';
export { Labels } from './ports/labels.js';
export { Shipment, SHIPMENT_STATUSES, type Handover, type ShipmentStatus } from './shipment.js';
export { Shipments } from './shipments.js';
export { ShippingError, type ShippingErrorCode } from './shipping-error.js';
