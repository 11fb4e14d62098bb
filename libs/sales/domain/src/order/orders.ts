import { Repository } from 'ambit-uow/domain';
import type { Order } from './order.js';

/** Every order, by id. */
export abstract class Orders extends Repository<Order, string> {}
