// Installs what is missing, then runs a program of the workspace, such as nx or prettier.
import { join } from 'node:path';
import { run } from '../src/child.js';
import { installMissing } from '../src/install.js';
import { ROOT } from '../src/root.js';

await installMissing();

// tsx applies the options for decorators only to the files that its tsconfig includes.
process.env['TSX_TSCONFIG_PATH'] = join(ROOT, 'tsconfig.base.json');
// A process for each of Nx's plugins would triple the time of the project graph.
process.env['NX_ISOLATE_PLUGINS'] ??= 'false';

const [program = '', ...args] = process.argv.slice(2);
process.exitCode = await run(program, args, { shell: process.platform === 'win32' });
