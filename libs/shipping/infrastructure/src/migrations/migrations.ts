import { CreateShipping } from './create-shipping.js';

/** The migrations of shipping. One that has been released is never edited. */
export const shippingMigrations = [CreateShipping];
