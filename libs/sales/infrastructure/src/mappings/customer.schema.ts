import { EntitySchema } from 'typeorm';
import { Customer } from '@desk/sales/domain';
import { embeddedAddress } from './address.schema.js';

export const customerSchema = new EntitySchema<Customer>({
  name: 'Customer',
  target: Customer,
  schema: 'sales',
  tableName: 'customers',
  columns: {
    id: { type: 'text', primary: true },
    name: { type: 'text' },
    contactName: { name: 'contact_name', type: 'text', nullable: true },
    phone: { type: 'text', nullable: true },
    version: { type: 'integer', version: true },
  },
  embeddeds: { address: embeddedAddress },
  // It is on the folded name, which a mapping cannot say.
  indices: [{ name: 'customers_by_name', columns: ['name', 'id'], synchronize: false }],
});
