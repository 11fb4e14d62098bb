import { z } from 'zod';
import { address, optionalText } from '../reference/shapes.js';
import { detail, name, paging, searchText } from '../requests/fields.js';

export const customerSearch = z.strictObject({ q: searchText, ...paging });

export const customerDetails = z.strictObject({
  name,
  contactName: detail(200),
  phone: detail(50),
  address: z
    .strictObject({
      street: detail(200),
      city: detail(100),
      region: detail(100),
      postalCode: detail(20),
      country: detail(100),
    })
    .optional(),
});

export const customerChanges = customerDetails.partial();

export const customer = z
  .object({
    id: z.string(),
    name: z.string(),
    contactName: optionalText,
    phone: optionalText,
    address,
    version: z.int(),
  })
  .meta({ id: 'Customer' });
