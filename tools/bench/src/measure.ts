import { race, type Result, type Track } from './compare/race.js';
import { concurrency, growth, type Concurrency, type Growth } from './compare/scaling.js';
import { judge, type Verdict } from './compare/targets.js';
import { workloads } from './compare/workloads.js';
import type { CrowdedResult } from './probes/crowded-unit.js';
import type { Probes } from './probes/probes.js';
import type { ScopesResult } from './probes/scopes.js';
import type { StreamResult } from './probes/stream.js';
import { Child } from './setup/child.js';
import { createSchema, reset } from './setup/database.js';
import type { DelayProxy } from './setup/delay-proxy.js';

export const PARTS = [
  ...Object.keys(workloads(1)),
  'growth',
  'clients',
  'crowded',
  'stream',
  'scopes',
];

export interface Comparison {
  readonly workloads: Record<string, Record<string, Result>>;
  readonly targets: Record<string, Verdict>;
}

/** Its own `workloads` and `targets` are those on loopback. */
export interface Report extends Comparison {
  /** Through the proxy, which adds 1 ms each way. */
  readonly delayed: Comparison;
  growth?: Growth;
  clients?: Concurrency;
  crowded?: CrowdedResult;
  stream?: StreamResult;
  scopes?: ScopesResult;
}

/** Measures these parts on the database at `url`, whose benchmark tables it replaces. */
export async function measure(
  url: string,
  parts: readonly string[],
  quick: boolean,
): Promise<Report> {
  const scale = quick ? 0.1 : 1;
  const loopback: Track = { url, via: url, rounds: quick ? 3 : 15, warmUpMs: quick ? 0 : 6_000 };
  const short: Track = { ...loopback, rounds: quick ? 3 : 5 };
  const report: Report = { workloads: {}, targets: {}, delayed: { workloads: {}, targets: {} } };
  const begin = (part: string): boolean =>
    parts.includes(part) && (console.error(`Measuring ${part}…`), true);
  await createSchema(url);

  await using proxy = await Child.start<DelayProxy>('setup/delay-proxy');
  const delayed: Track = { ...short, via: await proxy.api.listen(url), proxy };
  for (const [name, workload] of Object.entries(workloads(scale))) {
    if (!begin(name)) continue;
    const near = await race([workload], loopback);
    const far = await race([workload], delayed);
    // Only the proxy can count round trips, and its delay does not change their number.
    report.workloads[name] = Object.fromEntries(
      Object.entries(near).map(([contender, result]) => [
        contender,
        { ...result, roundTrips: far[contender]?.roundTrips ?? NaN },
      ]),
    );
    report.targets[name] = judge(workload, near);
    report.delayed.workloads[name] = far;
    report.delayed.targets[name] = judge(workload, far);
  }

  const probe = async <T>(
    products: number,
    run: (probes: Child<Probes>['api']) => Promise<T>,
  ): Promise<T> => {
    await reset(url, { products, orders: 0 });
    await using child = await Child.start<Probes>('probes/probes');
    return await run(child.api);
  };
  if (begin('growth')) report.growth = await growth(scale, short);
  if (begin('clients')) report.clients = await concurrency(scale, short);
  if (begin('crowded')) report.crowded = await probe(10_000, (probes) => probes.crowdedUnit(url));
  if (begin('stream'))
    report.stream = await probe(1_000_000 * scale, (probes) => probes.stream(url));
  if (begin('scopes'))
    report.scopes = await probe(10_000, (probes) => probes.scopes(url, 100_000 * scale));
  return report;
}
