import { shipmentSchema } from './shipment.schema.js';

/** The mappings of shipping. */
export const shippingEntities = [shipmentSchema];
