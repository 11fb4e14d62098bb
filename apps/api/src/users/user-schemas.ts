import { z } from 'zod';
import { ROLES } from '@desk/identity/contracts';
import { name, paging, text } from '../requests/fields.js';

const role = z.enum(ROLES);

export const email = text(254)
  .trim()
  .regex(/^[^\s@]+@[^\s@]+$/, 'Must be an email address')
  .meta({ example: 'you@example.com' });

export const userSearch = z.strictObject(paging);

export const newUser = z.strictObject({ email, name, role });

export const userChanges = z.strictObject({ name, role, disabled: z.boolean() }).partial();

export const user = z
  .object({
    id: z.string(),
    email: z.string(),
    name: z.string(),
    role,
    disabled: z.boolean(),
    hasPassword: z.boolean(),
  })
  .meta({ id: 'User' });

export const versionedUser = user.extend({ version: z.int() }).meta({ id: 'VersionedUser' });

export const link = z.string().describe('The path of a page on which to choose a password, once');
