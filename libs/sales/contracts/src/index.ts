export { OrderAmended, OrderPlaced, OrderWithdrawn, type OrderEvent } from './order-events.js';
export { Sales } from './sales.js';
