import { describeOnServer } from '@tools/postgres';
import { contract } from './contract/contract.js';

describeOnServer('PostgreSQL', () => contract('postgres'));
