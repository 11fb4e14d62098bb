import { CreateIdentity } from './create-identity.js';
import { FoldEmails } from './fold-emails.js';

/** The migrations of identity. One that has been released is never edited. */
export const identityMigrations = [CreateIdentity, FoldEmails];
