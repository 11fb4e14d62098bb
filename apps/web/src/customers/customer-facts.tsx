import type { ReactNode } from 'react';
import type { CustomerDetails } from '../api/shapes.js';
import { addressText, Facts } from '../ui/facts.js';

export function CustomerFacts({ customer }: { customer: CustomerDetails }): ReactNode {
  const { name, contactName, phone, address } = customer;
  return (
    <Facts
      look="facts"
      values={{ Name: name, Contact: contactName, Phone: phone, Address: addressText(address) }}
    />
  );
}
