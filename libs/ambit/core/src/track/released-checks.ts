import type { EntityModel, Row } from '../model/model.js';
import type { RootRow } from '../port/store.js';
import type { Tracked } from './tracked.js';

/** A root that was loaded with `lock: 'optimistic'`, and is no longer tracked. */
export interface ReleasedCheck extends RootRow {
  held: boolean;
}

/** The version checks that a unit still owes for aggregates that it has cleared or detached. */
export class ReleasedChecks {
  private checks = new Map<EntityModel, Map<string | undefined, ReleasedCheck>>();

  all(): ReleasedCheck[] {
    return [...this.checks.values()].flatMap((byIdentity) => [...byIdentity.values()]);
  }

  /** Keeps the check of an aggregate that leaves the unit, if it has one. */
  keep({ model, snapshot, optimistic, held, identity }: Tracked): void {
    if (!optimistic || !snapshot || held) return;
    const row: Row = [];
    for (const field of [...model.key, model.version as number]) row[field] = snapshot.row[field];
    const byIdentity =
      this.checks.get(model.family) ?? new Map<string | undefined, ReleasedCheck>();
    // The first version that the unit relied on is the one that counts.
    if (!byIdentity.has(identity)) byIdentity.set(identity, { model, row, held: false });
    this.checks.set(model.family, byIdentity);
  }

  /** Gives the check back to an aggregate that returns at the same version, which may now write it. */
  handBack(tracked: Tracked): void {
    const { model, identity, snapshot } = tracked;
    const byIdentity = this.checks.size > 0 ? this.checks.get(model.family) : undefined;
    const version = model.version as number;
    const check = byIdentity?.get(identity);
    if (!check || check.row[version] !== snapshot?.row[version]) return;
    byIdentity?.delete(identity);
    tracked.optimistic = true;
  }

  /** Gives a function that makes the checks as they are now. */
  mark(): () => void {
    const saved = new Map(
      [...this.checks].map(([family, byIdentity]) => [
        family,
        new Map([...byIdentity].map(([identity, check]) => [identity, { ...check }])),
      ]),
    );
    return () => (this.checks = saved);
  }
}
