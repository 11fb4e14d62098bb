export { InventoryError, type InventoryErrorCode } from './inventory-error.js';
export { Price } from './price.js';
export { hasPaddedCode, paddedCode, productCode } from './product-code.js';
export { lowOnStock, Product, type ProductCorrection, type ProductDetails } from './product.js';
export { Products } from './products.js';
export { refuseShortages } from './shortage.js';
