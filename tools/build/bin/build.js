// Bundles the apps in the given folders, each into the same path under dist/.
import { join } from 'node:path';
import { bundle } from '../src/bundle.js';
import { ROOT } from '../src/paths.js';

for (const app of process.argv.slice(2)) {
  await bundle(join(ROOT, app, 'src/main.ts'), join(ROOT, 'dist', app)).catch((error) => {
    console.error(`Cannot build ${app}: ${error.message}`);
    process.exitCode = 1;
  });
}
