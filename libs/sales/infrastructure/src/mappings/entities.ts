import { customerSchema } from './customer.schema.js';
import { orderLineSchema, orderSchema } from './order.schema.js';

/** The mappings of sales. */
export const salesEntities = [customerSchema, orderSchema, orderLineSchema];
