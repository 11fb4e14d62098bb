import type { Result } from './race.js';
import type { Workload } from './workloads.js';

export interface Verdict {
  /** The faster ORM's time over Ambit's. */
  readonly overOrm?: { readonly target: number; readonly actual: number; readonly met: boolean };
  /** Ambit's time over the baseline's. */
  readonly within: {
    readonly of: string;
    readonly target: number;
    readonly actual: number;
    readonly met: boolean;
  };
}

export function judge(
  { overOrm, within: [of, limit] }: Workload,
  results: Readonly<Record<string, Pick<Result, 'ms'>>>,
): Verdict {
  const ms = (name: string): number => results[name]?.ms ?? NaN;
  const lead = Math.min(ms('typeorm'), ms('mikro-orm')) / ms('ambit');
  const ratio = ms('ambit') / ms(of);
  return {
    ...(overOrm === undefined
      ? {}
      : { overOrm: { target: overOrm, actual: lead, met: lead >= overOrm } }),
    within: { of, target: limit, actual: ratio, met: ratio <= limit },
  };
}
