import { AddProductHandler } from './add-product/add-product.handler.js';
import { ArchiveProductsHandler } from './archive-products/archive-products.handler.js';
import { CorrectProductHandler } from './correct-product/correct-product.handler.js';
import { GetProductEditsHandler } from './get-product-edits/get-product-edits.handler.js';
import { GetProductHandler } from './get-product/get-product.handler.js';
import { importHandlers } from './importing/index.js';
import { ListProductsHandler } from './list-products/list-products.handler.js';
import { ReleaseStockHandler } from './release-stock/release-stock.handler.js';
import { ReserveStockHandler } from './reserve-stock/reserve-stock.handler.js';
import { RestockHandler } from './restock/restock.handler.js';

/** The handler of every command, query and event in inventory. */
export const inventoryHandlers = [
  AddProductHandler,
  ArchiveProductsHandler,
  CorrectProductHandler,
  GetProductEditsHandler,
  GetProductHandler,
  ListProductsHandler,
  ReleaseStockHandler,
  ReserveStockHandler,
  RestockHandler,
  ...importHandlers,
];
