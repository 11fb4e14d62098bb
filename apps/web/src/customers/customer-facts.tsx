import type { ReactNode } from 'react';
import type { Customer } from '../api/shapes.js';
import { addressText, Facts } from '../ui/facts.js';

export function CustomerFacts({ customer }: { customer: Omit<Customer, 'id'> }): ReactNode {
  const { name, contactName, phone, address } = customer;
  return (
    <Facts
      look="facts"
      values={{ Name: name, Contact: contactName, Phone: phone, Address: addressText(address) }}
    />
  );
}
