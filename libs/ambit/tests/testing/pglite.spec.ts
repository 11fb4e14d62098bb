import { contract } from './contract/contract.js';

describe('PGlite', () => contract('pglite'));
