import { existsSync, readFileSync } from 'node:fs';

const STATUS = '/proc/self/status';

/** The most resident memory so far. On Linux, `maxRSS` starts at that of the parent. */
export function peakMb(): number {
  const own = existsSync(STATUS)
    ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]
    : undefined;
  return Number(own ?? process.resourceUsage().maxRSS) / 1024;
}

/** The heap in use after a full collection. */
export function liveHeapMb(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed / 2 ** 20;
}
