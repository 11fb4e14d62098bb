import { Repository } from 'ambit-uow/domain';
import type { Archive } from '@desk/contracts';
import type { Customer } from './customer.js';

/** Every customer, by id. */
export abstract class Customers extends Repository<Customer, string> {
  /** Removes these customers, and gives their rows. */
  abstract archive(ids: readonly string[]): Promise<Archive>;
}
