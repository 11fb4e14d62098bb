import { Repository } from 'ambit-uow/domain';
import type { User } from './user.js';

/** Every user, by id. */
export abstract class Users extends Repository<User, string> {
  /** Whatever the case of the email, and the spaces around it. */
  abstract withEmail(email: string): Promise<User | undefined>;
}
