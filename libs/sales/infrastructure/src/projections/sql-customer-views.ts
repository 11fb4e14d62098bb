import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { CustomerSearch, CustomerView, CustomerViews } from '@desk/sales/application';

@Injectable()
export class SqlCustomerViews implements CustomerViews {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  list({ ids, after, limit }: CustomerSearch): Promise<CustomerView[]> {
    return this.ambit.current().sql<CustomerView>(
      `select id, name, contact_name as "contactName", phone,
              json_build_object('street', street, 'city', city, 'region', region,
                                'postalCode', postal_code, 'country', country) as address
         from sales.customers
        where ($1::text[] is null or id = any($1))
          and ($2::text is null or (name, id) > ($2, $3))
        order by name, id
        limit $4`,
      [ids ?? null, after?.name ?? null, after?.id ?? null, limit],
    );
  }
}
