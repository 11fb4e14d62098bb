// Runs the order desk through faults on a PostgreSQL server of its own, and audits what is left.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, ROOT } from '@tools/build';
import { parseArguments, USAGE, type Arguments } from '../src/arguments.js';
import { describeReport } from '../src/describe-report.js';
import { drill, type Report } from '../src/drill.js';

const { plans, prove, json } = readArguments();

// Inside the workspace, where the bundles find their packages.
mkdirSync(join(ROOT, 'dist'), { recursive: true });
const bundles = mkdtempSync(join(ROOT, 'dist', 'drill-'));
process.on('exit', () => rmSync(bundles, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));
for (const app of ['api', 'worker'])
  await bundle(join(ROOT, 'apps', app, 'src/main.ts'), join(bundles, app));

const reports: Report[] = [];
for (const plan of plans) {
  const report = await drill(bundles, plan);
  reports.push(report);
  if (!json) console.log(describeReport(report));
}
if (json) console.log(JSON.stringify(reports));
const asMeant = reports.every(({ passed, without }) => passed !== (prove && without !== undefined));
process.exitCode = asMeant ? 0 : 1;

function readArguments(): Arguments {
  try {
    return parseArguments(process.argv.slice(2));
  } catch (error) {
    console.error(`${(error as Error).message}\nUsage: ${USAGE}`);
    return process.exit(2);
  }
}
