import { Repository } from 'ambit-uow/domain';
import type { Customer } from './customer.js';

/** Every customer, by id. */
export abstract class Customers extends Repository<Customer, string> {}
