import { ImportProductsHandler } from '../import-products/import-products.handler.js';

export {
  ImportProducts,
  type ImportedProduct,
} from '../import-products/import-products.command.js';

export const importHandlers = [ImportProductsHandler];
