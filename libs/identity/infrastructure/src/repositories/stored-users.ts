import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import { hasEmail, User, type Users } from '@desk/identity/domain';

@Injectable()
export class StoredUsers extends RepositoryAdapter<User, string> implements Users {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, User);
  }

  async withEmail(email: string): Promise<User | undefined> {
    const [user] = await this.matching(hasEmail(email));
    return user;
  }
}
