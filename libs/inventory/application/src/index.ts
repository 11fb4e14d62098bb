export { GetProduct } from './get-product/get-product.query.js';
export { inventoryHandlers } from './handlers.js';
export { ImportProducts, type ImportedProduct } from './import-products/import-products.command.js';
export { ListProducts } from './list-products/list-products.query.js';
export { ReleaseStock } from './release-stock/release-stock.command.js';
export { ReserveStock, type Reservation } from './reserve-stock/reserve-stock.command.js';
export { ProductViews, type ProductSearch, type ProductView } from './views/product-views.js';
