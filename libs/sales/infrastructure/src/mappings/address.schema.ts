import { EntitySchema } from 'typeorm';
import { Address } from '@desk/sales/domain';

// TypeORM keeps one set of column names for a class, wherever it is embedded.
const schema = new EntitySchema<Address>({
  name: 'Address',
  target: Address,
  columns: {
    street: { type: 'text', nullable: true },
    city: { type: 'text', nullable: true },
    region: { type: 'text', nullable: true },
    postalCode: { name: 'postal_code', type: 'text', nullable: true },
    country: { type: 'text', nullable: true },
  },
});

export const embeddedAddress = { schema, prefix: false };
