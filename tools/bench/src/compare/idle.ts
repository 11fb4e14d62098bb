import { setTimeout } from 'node:timers/promises';
import type { ContenderProcess } from '../contenders/contender.js';
import { Child } from '../setup/child.js';
import { reset } from '../setup/database.js';
import type { Workload } from './workloads.js';

const WARM_UP_ROUNDS = 3;

/** By workload and contender, the ms of the first operation after an idle spell. */
export type AfterIdle = Record<string, Record<string, number>>;

/** Warms up processes that have V8's usual flags, leaves them idle, and times one operation of each. */
export async function afterIdle(
  workloads: Readonly<Record<string, Workload>>,
  url: string,
  idleMs: number,
): Promise<AfterIdle> {
  const waiting: { part: string; name: string; child: Child<ContenderProcess> }[] = [];
  const results: AfterIdle = {};
  try {
    for (const [part, { contenders, job, contents }] of Object.entries(workloads)) {
      for (const [name, file] of Object.entries(contenders)) {
        const child = await Child.start<ContenderProcess>(file, false);
        waiting.push({ part, name, child });
        await child.api.connect(url, job.operation);
        for (let round = 0; round < WARM_UP_ROUNDS; round++) {
          await reset(url, contents);
          await child.api.run(job);
        }
      }
    }
    await setTimeout(idleMs);
    for (const { part, name, child } of waiting) {
      const { job, contents } = workloads[part] as Workload;
      await reset(url, contents);
      (results[part] ??= {})[name] = (await child.api.run({ ...job, calls: 1 })).ms;
    }
    return results;
  } finally {
    for (const { child } of waiting) await child[Symbol.asyncDispose]();
  }
}
