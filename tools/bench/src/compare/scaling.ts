import { race, type Result, type Track } from './race.js';
import { workloads, type Workload } from './workloads.js';

const GROWTH = 10;
const CLIENTS = [1, 8, 64];

export type Growth = Record<string, { readonly time: number; readonly memory: number }>;
export type Concurrency = Record<string, { readonly perSecond: number; readonly p99Ms: number }>;

async function alone(workload: Workload, track: Track): Promise<Result> {
  const { ambit } = await race(
    { ...workload, operations: 1, contenders: { ambit: workload.contenders['ambit'] as string } },
    track,
  );
  return ambit as Result;
}

/** How many times the time and the memory grow, when each workload grows ten times. */
export async function growth(scale: number, track: Track): Promise<Growth> {
  const large = workloads(scale * GROWTH);
  const results: Growth = {};
  for (const [name, workload] of Object.entries(workloads(scale))) {
    const [before, after] = [
      await alone(workload, track),
      await alone(large[name] as Workload, track),
    ];
    results[name] = { time: after.ms / before.ms, memory: after.workMb / before.workMb };
  }
  return results;
}

/** The `command` workload, by the number of clients. */
export async function concurrency(scale: number, track: Track): Promise<Concurrency> {
  const command = workloads(scale * GROWTH)['command'] as Workload;
  const results: Concurrency = {};
  for (const clients of CLIENTS) {
    const { ms, p99Ms } = await alone({ ...command, job: { ...command.job, clients } }, track);
    results[clients] = { perSecond: (command.job.count / ms) * 1_000, p99Ms };
  }
  return results;
}
