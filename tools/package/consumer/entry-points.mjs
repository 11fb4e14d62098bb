// Each entry point named in the arguments loads in both formats, with the same exports.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
for (const name of process.argv.slice(2)) {
  const names = Object.keys(await import(name)).sort();
  assert.notDeepEqual(names, []);
  assert.deepEqual(Object.keys(require(name)).sort(), names);
}
