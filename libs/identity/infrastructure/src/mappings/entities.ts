import { passSchema } from './pass.schema.js';
import { userSchema } from './user.schema.js';

/** The mappings of identity. */
export const identityEntities = [userSchema, passSchema];
