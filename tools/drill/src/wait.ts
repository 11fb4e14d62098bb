import { setTimeout as sleep } from 'node:timers/promises';

/** Polls until `condition` holds. Its failure counts as "not yet". */
export async function until(signal: AbortSignal, condition: () => unknown): Promise<void> {
  const holds = async (): Promise<unknown> => condition();
  while (!(await holds().catch(() => false))) await sleep(50, undefined, { signal });
}
