import { Repository } from 'ambit-uow/domain';
import type { Product } from './product.js';

/** Every product, by id. */
export abstract class Products extends Repository<Product, string> {}
