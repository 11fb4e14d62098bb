// Installs what is missing, builds the named app and becomes it. It is loaded into this process,
// so signals, streams and the exit code are its own.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runStep } from '../src/child.js';
import { installMissing } from '../src/install.js';
import { withLock } from '../src/lock.js';
import { ROOT } from '../src/root.js';

const [name] = process.argv.slice(2);
const project = `apps/${name}`;

await installMissing();
// Building takes less time than asking Nx for a cached build.
await runStep(process.execPath, ['tools/build/bin/build.js', project]);
if (name === 'api') {
  // The API serves the web app's pages. Another API may be serving them now, so none is removed.
  const vite = 'node_modules/vite/bin/vite.js build apps/web --logLevel=warn --emptyOutDir=false';
  await withLock(join(ROOT, '.nx/web.lock'), () =>
    runStep(process.execPath, vite.split(' '), { NODE_ENV: 'production' }),
  );
}

// npm moves to the root. Paths are the caller's, but the default database is the repository's.
process.chdir(resolve(process.env['INIT_CWD'] ?? '.'));
process.env['DESK_DATA'] ||= join(ROOT, '.data');

const main = join(ROOT, 'dist', project, 'main.js');
process.argv.splice(1, 2, main);
process.setSourceMapsEnabled(true);
await import(pathToFileURL(main).href);
