import { quickstart } from './quickstart.js';

// No top-level await, so that this also compiles to CommonJS.
void quickstart(console.log);
