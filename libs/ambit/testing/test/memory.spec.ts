import { contract } from './contract/contract.js';

describe('the memory store', () => contract('memory'));
