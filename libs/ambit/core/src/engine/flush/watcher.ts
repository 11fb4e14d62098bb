import { at, type EntityModel, type Row } from '../../model/model.js';
import type { SideEffect, Store, Watch } from '../../port/store.js';
import type { Tracked } from '../../track/tracked.js';
import type { FlushHost } from './flush-host.js';
import { noteLinkLists } from './replaced-links.js';

interface Unlocked {
  readonly row: Readonly<Row>;
  readonly root: { held: boolean; outdated?: boolean; overtaken?: boolean };
}

/** Has one store watch what a statement does to the tracked aggregates, and notes what it finds. */
export class Watcher {
  private readonly unlocked = new Map<EntityModel, Unlocked[]>();

  /** @param written Aggregates that the statement itself checks and locks. */
  constructor(
    private readonly host: FlushHost,
    private readonly store: Store,
    private readonly written?: ReadonlySet<Tracked>,
  ) {}

  /** What to watch. Call it once, as the statement is sent. `also` are families that need not be tracked. */
  start(also: readonly EntityModel[] = []): Watch[] {
    const { store, written } = this;
    const { tracker, registry } = this.host;
    for (const model of also) this.unlocked.set(model, []);
    for (const model of tracker.families()) {
      const roots: Unlocked[] = [];
      for (const root of tracker.all(model))
        if (root.snapshot && !root.held && !written?.has(root))
          roots.push({ row: root.snapshot.row, root });
      this.unlocked.set(model, roots);
    }
    for (const root of tracker.releasedChecks.all()) {
      const roots = this.unlocked.get(root.model.family) ?? [];
      if (!root.held) roots.push({ row: root.row, root });
      this.unlocked.set(root.model.family, roots);
    }
    return [...this.unlocked]
      .filter(([model]) => registry.storeOf(model) === store)
      .map(([model, roots]) => ({ model, unlocked: roots.map(({ row }) => row) }));
  }

  note(effects: readonly SideEffect[]): void {
    const { tracker } = this.host;
    tracker.hasWritten = true;
    for (const { model, everywhere, locked } of effects) {
      const roots = this.unlocked.get(model) ?? [];
      for (const index of locked) at(roots, index).root.held = true;
      for (const tracked of tracker.all(model)) {
        if (tracked.snapshot && (everywhere || tracked.held)) tracked.outdated = true;
        if (everywhere) noteLinkLists(tracked, tracker);
      }
    }
  }

  /** After `note`: the statement says that it wrote these, some perhaps from a rival's version. */
  noteTouched({ family }: EntityModel, touched: readonly number[]): void {
    for (const index of touched) {
      const { root } = at(this.unlocked.get(family) ?? [], index);
      if (!root.held) Object.assign(root, { outdated: true, overtaken: true });
    }
  }
}
