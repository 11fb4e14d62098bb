// Writes the report of the package's public API. With `--check`, fails if it would change.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '@tools/build';
import { Folder } from '@tools/checks';
import { apiReport } from '../src/api-report.js';
import { entryPoints } from '../src/manifest.js';

const REPORT = 'libs/ambit/public-api.md';
const BUILT = join(ROOT, 'dist/package');

new Folder(ROOT).run('npm', ['run', 'prepare']);
const files = readdirSync(BUILT)
  .filter((name) => name.endsWith('.d.ts'))
  .map((name) => [basename(name, '.d.ts'), readFileSync(join(BUILT, name), 'utf8')]);
const report = apiReport(Object.fromEntries(files), entryPoints);

if (!process.argv.includes('--check')) {
  writeFileSync(join(ROOT, REPORT), report);
} else if (readFileSync(join(ROOT, REPORT), 'utf8') !== report) {
  const diff = ['--no-pager', 'diff', '--no-index', '--', REPORT, '-'];
  spawnSync('git', diff, { cwd: ROOT, input: report, stdio: ['pipe', 'inherit', 'inherit'] });
  console.error(
    `The public API changed. If that is meant, run \`npm run api-report\` and commit ${REPORT}.`,
  );
  process.exitCode = 1;
}
