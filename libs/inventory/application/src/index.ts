export { AddProduct } from './add-product/add-product.command.js';
export { AddProductHandler } from './add-product/add-product.handler.js';
export { ArchiveProducts } from './archive-products/archive-products.command.js';
export { CorrectProduct } from './correct-product/correct-product.command.js';
export { GetProductEdits } from './get-product-edits/get-product-edits.query.js';
export { GetProduct } from './get-product/get-product.query.js';
export { inventoryHandlers } from './handlers.js';
export * from './importing/index.js';
export { ListProducts } from './list-products/list-products.query.js';
export { ReleaseStock } from './release-stock/release-stock.command.js';
export { ReleaseStockHandler } from './release-stock/release-stock.handler.js';
export { ReserveStock } from './reserve-stock/reserve-stock.command.js';
export { ReserveStockHandler } from './reserve-stock/reserve-stock.handler.js';
export { Restock } from './restock/restock.command.js';
export { RestockHandler } from './restock/restock.handler.js';
export { ProductEdits, type ProductEditSearch } from './views/product-edits.js';
export {
  ProductViews,
  type ProductPage,
  type ProductSearch,
  type ProductView,
} from './views/product-views.js';
