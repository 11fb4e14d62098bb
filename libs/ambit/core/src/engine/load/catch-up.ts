import { Difference } from '../../diff/difference.js';
import { staleAggregate, staleEdit } from '../../port/conflict.js';
import { snapshotOf, type Hydrated } from '../../track/hydrate.js';
import { merge } from '../../track/merge.js';
import { sameRow } from '../../track/same-rows.js';
import type { Snapshot } from '../../track/snapshot.js';
import { isPending, type Tracked } from '../../track/tracked.js';
import type { TrackingHost } from './load-host.js';

/** Why a tracked aggregate was read again: to lock it or refresh it, or since it is outdated. */
export type Reason = 'lock' | 'own-write';

/** Reconciles tracked aggregates with later reads of them. */
export class CatchUp {
  constructor(private readonly host: TrackingHost) {}

  /** Says whether an aggregate that the read did not find stays in the unit. */
  missing(tracked: Tracked, snapshot: Snapshot, reason: Reason): boolean {
    tracked.counterpart?.sync();
    // A rival's removal shows when the aggregate is written, as it would have with no read.
    const isRivals = reason === 'own-write' && !tracked.overtaken;
    if (tracked.held ? tracked.removed : isRivals) return true;
    if (tracked.held && hasWrites(tracked)) throw staleEdit(snapshot, []);
    if (!tracked.held) this.refuseIfReliedOn(tracked, snapshot);
    this.host.tracker.release(tracked);
    return false;
  }

  /** Merges a fresh copy into the aggregate, unless that would hide a rival's commit from a pending edit. */
  found(tracked: Tracked, copy: Hydrated, reason: Reason): void {
    const { model, snapshot, held, handedIn } = tracked;
    if (!snapshot) return;
    tracked.counterpart?.sync();
    const version = model.version as number;
    // PostgreSQL normalises values, so `1.50` that an earlier unit wrote may come back as `1.5`.
    const isCurrent =
      held ||
      (handedIn || reason === 'own-write'
        ? copy.row[version] === snapshot.row[version]
        : sameRow(copy.row, snapshot.row));
    const staysStale = !isCurrent && reason === 'own-write';
    if (staysStale && !tracked.overtaken) return;
    if (!isCurrent && reason === 'lock') this.refuseIfReliedOn(tracked, snapshot);
    // The pending edits were made without a rival's change of a child, so the write must still check it.
    else if (reason === 'lock' && isPending(tracked)) return;
    const { tracker, registry } = this.host;
    const { listeners } = registry.storeOf(model);
    const merged = merge(snapshot, snapshotOf(copy), (each) => listeners?.hearsLoad(each) === true);
    // A later edit may rest on what was read before the rival's commit, and must conflict.
    if (staysStale) merged.row[version] = snapshot.row[version];
    tracker.reloaded(tracked, merged);
    tracked.mustConfirm = false;
  }

  private refuseIfReliedOn(tracked: Tracked, { model, row }: Snapshot): void {
    if (!tracked.optimistic && !hasWrites(tracked)) return;
    const root = { model, row };
    this.host.flusher.contend([root]);
    throw staleAggregate(root);
  }
}

function hasWrites(tracked: Tracked): boolean {
  return new Difference([tracked]).writes.length > 0;
}
