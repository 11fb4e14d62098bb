import { onlyReads, type ContenderProcess, type Timing } from '../contenders/contender.js';
import { Child } from '../setup/child.js';
import { digest, reset } from '../setup/database.js';
import type { DelayProxy } from '../setup/delay-proxy.js';
import { median } from '../setup/median.js';
import { PEER_NAMES, type Workload } from './workloads.js';

const MAX_WARM_UP_ROUNDS = 20;

export interface Result {
  /** The median round's time for one operation. */
  readonly ms: number;
  readonly minMs: number;
  readonly maxMs: number;
  readonly p99Ms: number;
  readonly roundTrips: number;
  /** The process's peak resident memory, and how much of that came with the work. */
  readonly peakMb: number;
  readonly workMb: number;
  readonly rounds: number;
}

export interface Track {
  /** The database itself. */
  readonly url: string;
  /** The way to it, and the proxy on that way if there is one. */
  readonly via: string;
  readonly proxy?: Child<DelayProxy>;
  readonly rounds: number;
  /** The other ORMs take far longer, so they run only in every nth round. */
  readonly peersEvery: number;
  /** A contender warms up for this long, and for at least one round. */
  readonly warmUpMs: number;
}

interface Runner {
  readonly name: string;
  readonly workload: Workload;
  readonly child: Child<ContenderProcess>;
  readonly baseMb: number;
  readonly rounds: (Timing & { roundTrips: number })[];
}

/**
 * Runs a process for each contender of each workload, in interleaved rounds. It fails unless all
 * the contenders of a workload leave the same rows.
 */
export async function race(
  workloads: readonly Workload[],
  track: Track,
): Promise<Record<string, Result>> {
  const runners: Runner[] = [];
  const outcomes = new Map<Workload, { name: string; outcome: string }>();
  let untouched: Workload | undefined;
  const run = async ({ name, workload, child }: Runner): Promise<Runner['rounds'][number]> => {
    const { job, contents } = workload;
    if (untouched !== workload) await reset(track.url, contents);
    untouched = onlyReads(job) ? workload : undefined;
    await track.proxy?.api.takeRoundTrips();
    const timing = await child.api.run(job);
    const roundTrips = (await track.proxy?.api.takeRoundTrips()) ?? NaN;
    const outcome = untouched ? timing.found : await digest(track.url);
    const agreed = outcomes.get(workload) ?? { name, outcome };
    outcomes.set(workload, agreed);
    if (outcome !== agreed.outcome)
      throw new Error(
        `In ${job.operation}, ${name} left ${outcome}, but ${agreed.name} left ${agreed.outcome}.`,
      );
    return { ...timing, roundTrips };
  };
  const children: Child<ContenderProcess>[] = [];
  const entrants = workloads.flatMap((workload) =>
    Object.entries(workload.contenders).map(([name, file]) => ({ name, file, workload })),
  );
  try {
    await track.proxy?.api.setDelaying(false);
    for (const { name, file, workload } of entrants) {
      const child = await Child.start<ContenderProcess>(file);
      children.push(child);
      const baseMb = await child.api.connect(track.via, workload.job.operation);
      const runner = { name, workload, child, baseMb, rounds: [] };
      runners.push(runner);
      for (
        let spent = 0, round = 0;
        round === 0 || (spent < track.warmUpMs && round < MAX_WARM_UP_ROUNDS);
        round++
      )
        spent += (await run(runner)).ms;
    }
    await track.proxy?.api.setDelaying(true);
    for (let round = 0; round < track.rounds; round++) {
      const due = runners.filter(
        ({ name }) => round % track.peersEvery === 0 || !PEER_NAMES.includes(name),
      );
      const first = round % due.length;
      for (const runner of [...due.slice(first), ...due.slice(0, first)])
        runner.rounds.push(await run(runner));
    }
    return Object.fromEntries(
      await Promise.all(runners.map(async (runner) => [runner.name, await resultOf(runner)])),
    );
  } finally {
    for (const child of children) await child[Symbol.asyncDispose]();
  }
}

async function resultOf({ workload, child, baseMb, rounds }: Runner): Promise<Result> {
  const { calls } = workload.job;
  const times = rounds.map(({ ms }) => ms / calls);
  const peakMb = await child.api.peakMb();
  return {
    ms: median(times),
    minMs: Math.min(...times),
    maxMs: Math.max(...times),
    p99Ms: median(rounds.map(({ p99 }) => p99)),
    roundTrips: median(rounds.map(({ roundTrips }) => roundTrips / calls)),
    peakMb,
    workMb: peakMb - baseMb,
    rounds: rounds.length,
  };
}
