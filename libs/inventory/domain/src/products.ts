import { Repository } from 'ambit-uow/domain';
import type { Archive } from '@desk/contracts';
import type { Product } from './product.js';

/** Every product, by id. */
export abstract class Products extends Repository<Product, string> {
  /** Removes these products, and gives their rows. No other unit changes any stock meanwhile. */
  abstract archive(ids: readonly string[]): Promise<Archive>;
}
