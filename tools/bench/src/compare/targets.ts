import type { Result } from './race.js';
import { PEER_NAMES, type Workload } from './workloads.js';

export interface Goal {
  readonly target: number;
  readonly actual: number;
  readonly met: boolean;
}

export interface Verdict {
  /** The fastest other ORM's time over Ambit's. */
  readonly overOrm?: Goal & { readonly of: string };
  /** Ambit's time over the baseline's. */
  readonly within: Goal & { readonly of: string };
  /** The baseline's time over that of Ambit with groups. */
  readonly group?: Goal;
}

/** @param groupLead How many times faster than the baseline groups should be. */
export function judge(
  { within: [of, limit] }: Workload,
  results: Readonly<Record<string, Pick<Result, 'ms'>>>,
  groupLead = 1,
): Verdict {
  const ms = (name: string): number => results[name]?.ms ?? NaN;
  const atLeast = (target: number, actual: number): Goal => ({
    target,
    actual,
    met: actual >= target,
  });
  const [fastest] = PEER_NAMES.filter((name) => name in results).sort((a, b) => ms(a) - ms(b));
  const ratio = ms('ambit') / ms(of);
  return {
    ...(fastest && { overOrm: { of: fastest, ...atLeast(1, ms(fastest) / ms('ambit')) } }),
    within: { of, target: limit, actual: ratio, met: ratio <= limit },
    ...('ambit-group' in results && { group: atLeast(groupLead, ms(of) / ms('ambit-group')) }),
  };
}
