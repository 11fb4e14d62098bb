// Builds the package for `npm pack`, and for an install from git, which runs this twice.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildIfStale } from '../src/build.js';
import { installMissing } from '../src/install.js';
import { ROOT } from '../src/root.js';

const { npm_command: command = '', INIT_CWD: caller } = process.env;

if (!existsSync(join(ROOT, 'node_modules/tsx'))) {
  // `npm ci --omit=dev` has just left the builder out on purpose.
  if (['ci', 'install'].includes(command) && caller === ROOT) process.exit(0);
  await installMissing();
}
await buildIfStale('package', ['tools/package/bin/build.ts']);
