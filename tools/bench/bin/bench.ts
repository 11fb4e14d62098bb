// Measures Ambit against other ORMs and hand-tuned pg. The method is in docs/performance.md.
import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from '@tools/build';
import { createTestDatabase, provideTestServer } from '@tools/postgres/server';
import { measure, PARTS } from '../src/measure.js';
import { chart } from '../src/report/chart.js';
import { tables } from '../src/report/tables.js';

const USAGE = `Usage: npm run bench -- [--json] [--quick] [--chart FILE] [--only ${PARTS.join(',')}]`;

function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(2);
}

function readArguments(): { json?: boolean; quick?: boolean; only?: string; chart?: string } {
  const [flag, text] = [{ type: 'boolean' }, { type: 'string' }] as const;
  try {
    return parseArgs({ options: { json: flag, quick: flag, only: text, chart: text } }).values;
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const options = readArguments();
const parts = options.only?.split(',') ?? PARTS;
for (const part of parts) if (!PARTS.includes(part)) refuse(`There is no part "${part}".`);

const server = await provideTestServer();
try {
  const { url } = await createTestDatabase();
  if (!url)
    refuse('The benchmark needs a PostgreSQL server. Install one, or set TEST_DATABASE_URL.');
  const report = await measure(url, parts, options.quick ?? false);
  const machine = `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}, ${server.description}`;
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Math.round(value * 1_000) / 1_000 : value;
  console.log(
    options.json
      ? JSON.stringify({ machine, ...report }, rounded, 2)
      : `${machine}\n\n${tables(report).trimEnd()}`,
  );

  const file = options.chart
    ? resolve(process.env['INIT_CWD'] ?? '.', options.chart)
    : join(ROOT, 'dist/tools/bench/performance.svg');
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, chart(report));
  console.error(`The chart is in ${file}`);
} finally {
  await server.stop();
}
