import type { Customer, CustomerDetails } from '../api/shapes.js';

export const BLANK_DETAILS = {
  name: '',
  contactName: '',
  phone: '',
  street: '',
  city: '',
  region: '',
  postalCode: '',
  country: '',
};

export type Details = typeof BLANK_DETAILS;

/** Who a new order is for. Both answers are kept, so that switching between them loses neither. */
export interface Buyer {
  readonly isNew: boolean;
  readonly existing: Customer | undefined;
  readonly details: Details;
}

/** The buyer as they will be stored, if one has been given. */
export function customerOf({ isNew, existing, details }: Buyer): CustomerDetails | undefined {
  if (!isNew) return existing;
  const given = (field: keyof Details): string | null => details[field].trim() || null;
  return {
    name: details.name.trim(),
    contactName: given('contactName'),
    phone: given('phone'),
    address: {
      street: given('street'),
      city: given('city'),
      region: given('region'),
      postalCode: given('postalCode'),
      country: given('country'),
    },
  };
}

/** Where a detail is in the request. */
export function pathOf(field: keyof Details): string {
  const own = ['name', 'contactName', 'phone'].includes(field);
  return own ? `newCustomer.${field}` : `newCustomer.address.${field}`;
}

export function buyerRequest(buyer: Buyer): object {
  return buyer.isNew ? { newCustomer: customerOf(buyer) } : { customerId: buyer.existing?.id };
}
