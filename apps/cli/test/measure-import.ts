// Imports each path into an empty PostgreSQL database, and prints the time and the peak memory.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { createTestDatabase, startServer } from '@tools/postgres/server';

const LAUNCHER = fileURLToPath(new URL('../../../tools/workspace/bin/app.js', import.meta.url));
const PROBE = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

function desk(url: string, ...args: string[]) {
  const started = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ['--import', PROBE, LAUNCHER, 'cli', ...args],
    {
      env: { ...process.env, DATABASE_URL: url },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
    },
  );
  if (status !== 0) throw new Error(`${output[1]}${output[2]}`);
  return {
    seconds: (performance.now() - started) / 1000,
    out: output[1]!,
    usage: JSON.parse(output[3]!),
  };
}

async function measure(path: string) {
  const { url = '', drop } = await createTestDatabase();
  try {
    // This also builds the CLI, if it is stale.
    desk(url, 'migrate');
    const { seconds, usage } = desk(url, 'import', path);
    const { orders, lines, revenue } = JSON.parse(desk(url, 'report', 'sales', '--json').out);
    return {
      orders,
      lines,
      revenue,
      seconds: Number(seconds.toFixed(1)),
      'CPU seconds': Math.round((usage.userCPUTime + usage.systemCPUTime) / 1e5) / 10,
      'rows a second': Math.round(lines / seconds),
      'peak MB': Math.round(usage.maxRSS / 1024),
    };
  } finally {
    await drop();
  }
}

const own = process.env['TEST_DATABASE_URL'] ? undefined : await startServer({ fsync: 'on' });
if (own) process.env['TEST_DATABASE_URL'] = own.url;
try {
  const results = [];
  for (const path of process.argv.slice(2)) results.push(await measure(path));
  console.table(results);
} finally {
  await own?.stop();
}
