import type { SessionOptions } from '@ambit/core/internal';
import { deadlock, locked } from './failures.js';

/** PostgreSQL's four row locks, from the weakest to the strongest. */
const MODES = ['key-share', 'share', 'update', 'delete'] as const;

export type LockMode = (typeof MODES)[number];

export interface Locker {
  readonly options: Pick<SessionOptions, 'interrupt' | 'lockTimeout'>;
}

export interface Claim {
  readonly resource: string;
  readonly mode: LockMode;
}

/** Who holds which lock, and who waits for whom. */
export class Locks {
  private readonly held = new Map<string, Set<{ locker: Locker; mode: LockMode }>>();
  private readonly waiting = new Map<Locker, { claim: Claim; retry(): void }>();

  /** Gives the function that releases the lock, or `undefined` if it would have to wait. */
  take(locker: Locker, claim: Claim): (() => void) | undefined {
    if (this.blockers(locker, claim).length > 0) return undefined;
    const grant = { locker, mode: claim.mode };
    const grants = this.held.get(claim.resource) ?? new Set();
    this.held.set(claim.resource, grants.add(grant));
    return () => {
      grants.delete(grant);
      if (grants.size === 0) this.held.delete(claim.resource);
      for (const waiter of [...this.waiting.values()]) {
        if (waiter.claim.resource === claim.resource) waiter.retry();
      }
    };
  }

  /** Waits in line for a lock that `take` refused. */
  waitFor(locker: Locker, claim: Claim, subject: string, timedOut = locked): Promise<() => void> {
    const { interrupt, lockTimeout } = locker.options;
    return new Promise((resolve, reject) => {
      interrupt.check();
      if (this.leadsTo(locker, this.blockers(locker, claim))) throw deadlock(subject);
      const stop = (): void => {
        this.waiting.delete(locker);
        clearTimeout(timer);
        stopListening();
      };
      const fail = (error: Error): void => (stop(), reject(error));
      const stopListening = interrupt.listen(fail);
      const timer = lockTimeout && setTimeout(() => fail(timedOut(subject)), lockTimeout);
      const retry = (): void => {
        const release = this.take(locker, claim);
        if (!release) return;
        stop();
        resolve(release);
      };
      this.waiting.set(locker, { claim, retry });
    });
  }

  private blockers(locker: Locker, { resource, mode }: Claim): Locker[] {
    return [...(this.held.get(resource) ?? [])]
      .filter((grant) => grant.locker !== locker && exclude(grant.mode, mode))
      .map((grant) => grant.locker);
  }

  private leadsTo(target: Locker, blockers: readonly Locker[]): boolean {
    const reached = new Set(blockers);
    for (const locker of reached) {
      const claim = this.waiting.get(locker)?.claim;
      for (const next of claim ? this.blockers(locker, claim) : []) reached.add(next);
    }
    return reached.has(target);
  }
}

function exclude(one: LockMode, other: LockMode): boolean {
  return MODES.indexOf(one) + MODES.indexOf(other) >= MODES.indexOf('delete');
}
