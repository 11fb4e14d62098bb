import { from, sql } from 'ambit-uow/typeorm';
import type {
  CustomerPage,
  CustomerSearch,
  CustomerView,
  CustomerViews,
} from '@desk/sales/application';
import { Customer } from '@desk/sales/domain';
import { folded, mentions, searched } from './folded.js';

const customers = from(Customer).select(({ id, name, contactName, phone, address, version }) => ({
  id,
  name,
  contactName,
  phone,
  address,
  version,
}));

export class CustomerProjections implements CustomerViews {
  find(id: string): Promise<CustomerView | undefined> {
    return customers.where((customer) => customer.id.eq(id)).first();
  }

  async list({ ids, q = '', after, limit }: CustomerSearch): Promise<CustomerPage> {
    let found = customers.orderBy({ sortName: 'asc' }, ({ name }) => ({ sortName: folded(name) }));
    if (ids) found = found.where(({ id }) => id.in(ids));
    if (q.trim()) found = search(found, q.trim());
    const { items, next = null } = await found.page({ size: limit, after });
    return { items, next };
  }
}

function search(among: typeof customers, q: string): typeof customers {
  return among
    .whereSql(({ id, name }) => mentions(q, name, id))
    .orderBy({ rank: 'asc', sortName: 'asc' }, ({ id, name }) => ({
      rank: sql.number`case when ${id} = ${q} then 0 when ${folded(id)} = ${folded(q)} then 1
                            when ${searched(name)} = ${searched(q)} then 2 else 3 end`,
      sortName: folded(name),
    }));
}
