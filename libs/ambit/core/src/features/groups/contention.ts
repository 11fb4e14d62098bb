import { HOT_MS } from './limits.js';

/** Knows the roots of one store that this process's operations compete for, by `rootId`. */
export class Contention {
  /** The roots that running groups have locked. */
  readonly held = new Set<string>();
  /** When each root cools, the earliest first. */
  private readonly hotUntil = new Map<string, number>();
  /** Who is locking or writing each root outside any group. */
  private readonly claims = new Map<string, object>();

  isHot(id: string): boolean {
    const until = this.hotUntil.get(id);
    return this.held.has(id) || (until !== undefined && until > performance.now());
  }

  heat(ids: readonly string[]): void {
    const now = performance.now();
    for (const [id, until] of this.hotUntil) {
      if (until > now) break;
      this.hotUntil.delete(id);
    }
    for (const id of ids) {
      this.hotUntil.delete(id);
      this.hotUntil.set(id, now + HOT_MS);
    }
  }

  /** Notes that `owner` is about to lock these roots. Those that another has claimed become hot. */
  claim(ids: readonly string[], owner: object): void {
    const taken = ids.filter((id) => (this.claims.get(id) ?? owner) !== owner);
    if (taken.length > 0) return this.heat(taken);
    for (const id of ids) this.claims.set(id, owner);
  }

  release(ids: readonly string[], owner: object): void {
    for (const id of ids) if (this.claims.get(id) === owner) this.claims.delete(id);
  }
}
