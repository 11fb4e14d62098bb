// Installs and builds what is missing, then becomes the named app. It is loaded into this process,
// so signals, streams and the exit code are its own.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isFresh } from '../src/build-record.js';
import { runStep } from '../src/child.js';
import { installMissing } from '../src/install.js';
import { withLock } from '../src/lock.js';
import { ROOT } from '../src/root.js';

const [name] = process.argv.slice(2);
const project = `apps/${name}`;

await installMissing();
if (!isFresh(ROOT, project)) {
  await withLock(join(ROOT, `.nx/build-${name}.lock`), async () => {
    if (isFresh(ROOT, project)) return;
    await runStep(process.execPath, ['--import=tsx', 'tools/build/bin/build.ts', project]);
  });
}

// npm moves to the root. Paths are the caller's, but the default database is the repository's.
process.chdir(resolve(process.env['INIT_CWD'] ?? '.'));
process.env['DESK_DATA'] ||= join(ROOT, '.data');

const main = join(ROOT, 'dist', project, 'main.js');
process.argv.splice(1, 2, main);
process.setSourceMapsEnabled(true);
await import(pathToFileURL(main).href);
