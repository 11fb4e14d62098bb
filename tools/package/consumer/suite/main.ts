import { scenarios } from './scenarios.js';

async function main(): Promise<void> {
  for (const scenario of Object.values(scenarios)) await scenario();
  console.log(`${Object.keys(scenarios).length} scenarios passed`);
}

void main();
