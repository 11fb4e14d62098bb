import { Repository } from 'ambit-uow/domain';
import type { Archive } from '@desk/contracts';
import type { Order } from './order.js';

/** Every order, by id. */
export abstract class Orders extends Repository<Order, string> {
  /** Those with one of these customers or products. No other unit places or changes any meanwhile. */
  abstract involving(
    customerIds: readonly string[],
    productIds: readonly string[],
  ): Promise<Order[]>;

  /** Removes these orders, and gives their rows. */
  abstract archive(ids: readonly string[]): Promise<Archive>;
}
