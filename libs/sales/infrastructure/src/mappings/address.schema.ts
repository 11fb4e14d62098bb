import { EntitySchema } from 'typeorm';
import { Address } from '@desk/sales/domain';

/** An address embedded in its owner's table, in columns that start with `prefix`. */
export function embeddedAddress(prefix: string): { schema: EntitySchema<Address>; prefix: false } {
  const text = (name: string): { type: 'text'; name: string; nullable: true } => ({
    type: 'text',
    name: prefix + name,
    nullable: true,
  });
  const schema = new EntitySchema<Address>({
    name: 'Address',
    target: Address,
    columns: {
      street: text('street'),
      city: text('city'),
      region: text('region'),
      postalCode: text('postal_code'),
      country: text('country'),
    },
  });
  return { schema, prefix: false };
}
