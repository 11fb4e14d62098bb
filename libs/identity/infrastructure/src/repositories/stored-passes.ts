import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import { expiredAt, issuedBy, Pass, type Passes, type User } from '@desk/identity/domain';

@Injectable()
export class StoredPasses extends RepositoryAdapter<Pass, string> implements Passes {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, Pass);
  }

  async clearExpired(now: Date): Promise<void> {
    const expired = await this.matching(expiredAt(now), { lock: 'skip-locked', limit: 20 });
    for (const pass of expired) this.remove(pass);
  }

  async revokeIssuedBy(admin: User): Promise<void> {
    for (const pass of await this.matching(issuedBy(admin))) this.remove(pass);
  }
}
