import { race, type Result, type Track } from './race.js';
import { workloads, type Workload } from './workloads.js';

const GROWTH = 10;
const CLIENTS = [1, 8, 64];

export type Growth = Record<string, { readonly time: number; readonly memory: number }>;
export type Concurrency = Record<string, { readonly perSecond: number; readonly p99Ms: number }>;

/** A workload for Ambit alone, under this name. */
function alone(name: string, workload: Workload): Workload {
  return { ...workload, contenders: { [name]: workload.contenders['ambit'] as string } };
}

/** How many times the time and the memory grow, when each workload grows ten times. */
export async function growth(scale: number, track: Track): Promise<Growth> {
  const larger = workloads(scale * GROWTH);
  const results: Growth = {};
  for (const [name, small] of Object.entries(workloads(scale))) {
    const large = larger[name] as Workload;
    const sizes = [alone('before', small), alone('after', large)];
    const { before, after } = (await race(sizes, track)) as Record<'before' | 'after', Result>;
    results[name] = {
      time: (after.ms * large.job.calls) / (before.ms * small.job.calls),
      memory: after.workMb / before.workMb,
    };
  }
  return results;
}

/** The `command` workload, by the number of clients. */
export async function concurrency(scale: number, track: Track): Promise<Concurrency> {
  const command = workloads(scale * GROWTH)['command'] as Workload;
  const crowds = CLIENTS.map((clients) =>
    alone(String(clients), { ...command, job: { ...command.job, clients } }),
  );
  return Object.fromEntries(
    Object.entries(await race(crowds, track)).map(([clients, { ms, p99Ms }]) => [
      clients,
      { perSecond: 1_000 / ms, p99Ms },
    ]),
  );
}
