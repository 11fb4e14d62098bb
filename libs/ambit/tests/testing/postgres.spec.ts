import { describeOnServer } from '@tools/postgres';
import { contract } from './contract/contract.js';
import { UNUSUAL_SETTINGS, UNUSUAL_TYPES } from './unusual-host.js';

describeOnServer('PostgreSQL', () => contract('postgres'));

describeOnServer('PostgreSQL with unusual settings and type parsers', () =>
  contract('postgres', { settings: UNUSUAL_SETTINGS, connection: { types: UNUSUAL_TYPES } }),
);
