// Builds the package for `npm pack`, and for an install from git, which runs this twice.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runStep } from '../src/child.js';
import { installMissing } from '../src/install.js';
import { withLock } from '../src/lock.js';
import { ROOT } from '../src/root.js';

const { npm_command: command = '', INIT_CWD: caller } = process.env;

// `npm ci --omit=dev` has just left the builder out on purpose.
const installing = ['ci', 'install'].includes(command) && caller === ROOT;
if (installing && !existsSync(join(ROOT, 'node_modules/tsx'))) process.exit(0);

await installMissing();
await withLock(join(ROOT, '.nx/package.lock'), () =>
  runStep('npm', ['run', '-s', 'nx', '--', 'build', 'package']),
);
