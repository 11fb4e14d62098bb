import { findServerBinaries, startServer } from '@tools/postgres/server';
import { afterIdle, type AfterIdle } from './compare/idle.js';
import { race, type Result, type Track } from './compare/race.js';
import { concurrency, growth, type Concurrency, type Growth } from './compare/scaling.js';
import { judge, type Verdict } from './compare/targets.js';
import { bulkWorkloads, workloads, type Workload } from './compare/workloads.js';
import type { CrowdedResult } from './probes/crowded-unit.js';
import type { ExploreResult } from './probes/explore.js';
import type { Probes } from './probes/probes.js';
import type { ScopesResult } from './probes/scopes.js';
import type { StreamResult } from './probes/stream.js';
import { Child } from './setup/child.js';
import { createSchema, reset } from './setup/database.js';
import type { DelayProxy } from './setup/delay-proxy.js';

const GROUP_LEAD_DELAYED = 2.5;
const IDLE_MS = 20_000;

export const PARTS = [
  ...Object.keys(workloads(1)),
  ...Object.keys(bulkWorkloads(1)),
  'fsync',
  'idle',
  'growth',
  'clients',
  'crowded',
  'stream',
  'scopes',
  'explore',
];

export interface Comparison {
  readonly workloads: Record<string, Record<string, Result>>;
  readonly targets: Record<string, Verdict>;
}

/** Its own `workloads` and `targets` are those on loopback. */
export interface Report extends Comparison {
  /** Through the proxy, which adds 1 ms each way. */
  readonly delayed: Comparison;
  /** On loopback, with each commit written through to the disk. */
  readonly fsync: Comparison;
  idle?: AfterIdle;
  growth?: Growth;
  clients?: Concurrency;
  crowded?: CrowdedResult;
  stream?: StreamResult;
  scopes?: ScopesResult;
  explore?: ExploreResult;
}

/** Measures these parts on the database at `url`, whose benchmark tables it replaces. */
export async function measure(
  url: string,
  parts: readonly string[],
  quick: boolean,
): Promise<Report> {
  const scale = quick ? 0.1 : 1;
  const effort = (rounds: number, peersEvery: number): Track => ({
    url,
    via: url,
    ...(quick
      ? { rounds: 3, peersEvery: 1, warmUpMs: 0 }
      : { rounds, peersEvery, warmUpMs: 2_000 }),
  });
  const report: Report = { ...noComparison(), delayed: noComparison(), fsync: noComparison() };
  const begin = (part: string): boolean =>
    parts.includes(part) && (console.error(`Measuring ${part}…`), true);
  await createSchema(url);

  await using proxy = await Child.start<DelayProxy>('src/setup/delay-proxy');
  const delayed: Track = { ...effort(5, 3), via: await proxy.api.listen(url), proxy };
  const all = workloads(scale);
  for (const [name, workload] of Object.entries(all)) {
    if (!begin(name)) continue;
    const near = await race([workload], effort(15, 5));
    const far = await race([shortened(workload)], delayed);
    // Only the proxy can count round trips, and its delay does not change their number.
    for (const [contender, result] of Object.entries(near))
      near[contender] = { ...result, roundTrips: far[contender]?.roundTrips ?? NaN };
    record(report, name, workload, near);
    record(report.delayed, name, workload, far, GROUP_LEAD_DELAYED);
  }
  for (const [name, workload] of Object.entries(bulkWorkloads(scale)))
    if (begin(name)) record(report, name, workload, await race([workload], effort(3, 1)));
  const { command, update, hot } = all as Record<'command' | 'update' | 'hot', Workload>;
  if (begin('fsync')) {
    const results = await onDurableServer((own) =>
      race([shortened(hot)], { ...effort(5, 3), url: own, via: own }),
    );
    if (results) record(report.fsync, 'hot', hot, results);
  }
  if (begin('idle'))
    report.idle = await afterIdle({ command: shortened(command), update }, url, IDLE_MS * scale);

  const short = effort(3, 1);
  const probe = async <T>(
    products: number,
    run: (probes: Child<Probes>['api']) => Promise<T>,
  ): Promise<T> => {
    await reset(url, { products, orders: 0 });
    await using child = await Child.start<Probes>('src/probes/probes');
    return await run(child.api);
  };
  if (begin('growth')) report.growth = await growth(scale, short);
  if (begin('clients')) report.clients = await concurrency(scale, short);
  if (begin('crowded')) report.crowded = await probe(10_000, (probes) => probes.crowdedUnit(url));
  if (begin('stream'))
    report.stream = await probe(1_000_000 * scale, (probes) => probes.stream(url));
  if (begin('scopes'))
    report.scopes = await probe(10_000, (probes) => probes.scopes(url, 100_000 * scale));
  if (begin('explore')) report.explore = await probe(0, (probes) => probes.measureExplore(url));
  return report;
}

function noComparison(): Comparison {
  return { workloads: {}, targets: {} };
}

function record(
  comparison: Comparison,
  name: string,
  workload: Workload,
  results: Record<string, Result>,
  groupLead?: number,
): void {
  comparison.workloads[name] = results;
  comparison.targets[name] = judge(workload, results, groupLead);
}

/** With fewer calls in a round, for where each takes long. Every client still has several. */
function shortened(workload: Workload): Workload {
  const { calls, clients } = workload.job;
  return { ...workload, job: { ...workload.job, calls: Math.min(calls, 60 + 4 * clients) } };
}

/** Runs `work` on a server of its own that has `fsync` on, if PostgreSQL is installed. */
async function onDurableServer<T>(work: (url: string) => Promise<T>): Promise<T | undefined> {
  if (!findServerBinaries()) return void console.error('Skipped: it needs a local PostgreSQL.');
  const server = await startServer({ fsync: 'on' });
  try {
    await createSchema(server.url);
    return await work(server.url);
  } finally {
    await server.stop();
  }
}
