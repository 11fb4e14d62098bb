// Installs and builds what is missing, then becomes the named app. It is loaded into this process,
// so signals, streams and the exit code are its own.
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildIfStale } from '../src/build.js';
import { installMissing } from '../src/install.js';
import { ROOT } from '../src/root.js';

const [name] = process.argv.slice(2);
const project = `apps/${name}`;

await installMissing();
// The API serves the pages of the web app.
for (const needed of name === 'api' ? [project, 'apps/web'] : [project]) {
  await buildIfStale(needed, ['tools/build/bin/build.ts', needed]);
}

// npm moves to the root. Paths are the caller's, but the default database is the repository's.
process.chdir(resolve(process.env['INIT_CWD'] ?? '.'));
process.env['DESK_DATA'] ||= join(ROOT, '.data');

const main = join(ROOT, 'dist', project, 'main.js');
process.argv.splice(1, 2, main);
process.setSourceMapsEnabled(true);
await import(pathToFileURL(main).href);
