import { GetProductHandler } from './get-product/get-product.handler.js';
import { ImportProductsHandler } from './import-products/import-products.handler.js';
import { ListProductsHandler } from './list-products/list-products.handler.js';
import { ReleaseStockHandler } from './release-stock/release-stock.handler.js';
import { ReserveStockHandler } from './reserve-stock/reserve-stock.handler.js';

/** The handler of every command and query in inventory. */
export const inventoryHandlers = [
  ReserveStockHandler,
  ReleaseStockHandler,
  ImportProductsHandler,
  GetProductHandler,
  ListProductsHandler,
];
