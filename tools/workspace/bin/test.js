// Runs the tests. `--forbid-skips` fails a skipped test; other arguments go to Jest.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from '../src/child.js';
import { installMissing } from '../src/install.js';
import { summarize } from '../src/test-summary.js';

await installMissing();

const args = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'ambit-test-'));
const report = join(scratch, 'report.json');
const exitCode = await run(process.execPath, [
  '--experimental-vm-modules',
  '--disable-warning=ExperimentalWarning',
  // Each test file loads its modules anew, and most of that is soon garbage.
  '--max-semi-space-size=64',
  'node_modules/jest/bin/jest.js',
  '--json',
  `--outputFile=${report}`,
  ...args.filter((arg) => arg !== '--forbid-skips'),
]);
const suites = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')).testResults : [];
rmSync(scratch, { recursive: true });

const { text, ok } = summarize(suites, { exitCode, forbidSkips: args.includes('--forbid-skips') });
console.log(`\n${text}`);
process.exitCode = ok ? 0 : 1;
