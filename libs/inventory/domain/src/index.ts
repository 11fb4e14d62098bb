export { InventoryError, type InventoryErrorCode } from './inventory-error.js';
export { Price } from './price.js';
export { lowOnStock, Product, type ProductDetails } from './product.js';
export { Products } from './products.js';
