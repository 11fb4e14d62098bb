import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit, RepositoryAdapter } from 'ambit-uow/nestjs';
import type { Archive } from '@desk/contracts';
import { Customer, type Customers } from '@desk/sales/domain';

@Injectable()
export class StoredCustomers extends RepositoryAdapter<Customer, string> implements Customers {
  constructor(@InjectAmbit() ambit: Ambit) {
    super(ambit, Customer);
  }

  async archive(ids: readonly string[]): Promise<Archive> {
    const rows = await this.ambit
      .current()
      .sql<{ json: string }>(
        'select to_jsonb(c)::text as json from sales.customers c where id = any($1)',
        [ids],
      );
    for (const customer of await this.findMany(ids)) this.remove(customer);
    return { 'sales.customers': rows.map(({ json }) => json) };
  }
}
