import { from } from 'ambit-uow/typeorm';
import type {
  CustomerPage,
  CustomerSearch,
  CustomerView,
  CustomerViews,
} from '@desk/sales/application';
import { Customer } from '@desk/sales/domain';

const ANY_CASE = { ignoreCase: true };

const customers = from(Customer).select(({ id, name, contactName, phone, address }) => ({
  id,
  name,
  contactName,
  phone,
  address,
}));

export class CustomerProjections implements CustomerViews {
  find(id: string): Promise<CustomerView | undefined> {
    return customers.where((customer) => customer.id.eq(id)).first();
  }

  async list({ ids, q, after, limit }: CustomerSearch): Promise<CustomerPage> {
    let found = customers;
    if (ids) found = found.where(({ id }) => id.in(ids));
    if (q) found = found.where((c) => c.name.contains(q, ANY_CASE).or(c.id.contains(q, ANY_CASE)));
    const { items, next = null } = await found
      .orderBy({ name: 'asc' })
      .page({ size: limit, after });
    return { items, next };
  }
}
