import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { Query } from '../plugin/direct-sql.js';

const FIRST_WAIT = 50;
const LONGEST_WAIT = 2_000;

/**
 * Repeats the worker's own statements until they succeed or it stops. graphile-worker would cache
 * a failed look-up of its tasks for ever, and leave a failed completion as an unhandled rejection.
 */
export class RetryingQuery {
  private readonly stopping = new AbortController();
  private readonly pending = new Set<Promise<unknown>>();
  private failing = false;

  constructor(
    private readonly once: Query,
    private readonly warn: (warning: AmbitError) => void,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Fails only after `giveUp`. */
  readonly query: Query = (text, values) => {
    const result = this.repeat(text, values);
    const forget = (): boolean => this.pending.delete(result);
    this.pending.add(result);
    result.then(forget, forget);
    return result;
  };

  /** From now on each statement gets one try. A job left locked is freed when its lease ends. */
  giveUp(): void {
    this.stopping.abort();
  }

  async idle(): Promise<void> {
    while (this.pending.size > 0) await Promise.allSettled(this.pending);
  }

  private async repeat(text: string, values: unknown[] | undefined): Promise<unknown[]> {
    const { signal } = this.stopping;
    for (let wait = FIRST_WAIT; ; wait = Math.min(wait * 2, LONGEST_WAIT)) {
      try {
        const rows = await this.once(text, values);
        this.failing = false;
        return rows;
      } catch (cause) {
        if (signal.aborted) throw cause;
        if (!this.failing) {
          const message = `The worker cannot use its queue, and keeps trying: ${messageOf(cause)}`;
          this.warn(new AmbitError('DELIVERY_FAILED', message, { cause }));
        }
        this.failing = true;
        await sleep(wait, undefined, { signal }).catch(() => undefined);
      }
    }
  }
}
