// Installs what is missing, then runs a program of the workspace, such as nx or prettier.
import { run } from '../src/child.js';
import { installMissing } from '../src/install.js';

await installMissing();

const [program = '', ...args] = process.argv.slice(2);
process.exitCode = await run(program, args, { shell: process.platform === 'win32' });
