import type { Difference } from '../../diff/difference.js';
import type { ChangeSet, RowWrite, Store } from '../../port/store.js';
import type { Tracked } from '../../track/tracked.js';
import type { AddedStatement, FlushHooks } from '../flush/flush-host.js';
import type { PluginHooks } from './plugin.js';
import type { UnitContext } from './unit-context.js';

export const STATEMENTS = Symbol('statements');

/** Lets a unit's events, filters, timeline and plugins take part in its flushes. */
export class UnitFlushHooks implements FlushHooks {
  constructor(
    private readonly unit: UnitContext,
    private readonly plugins: readonly PluginHooks[],
  ) {}

  planned(aggregates: readonly Tracked[]): void {
    this.unit.events.collect(aggregates);
  }

  writing(store: Store, difference: Difference): void {
    const { unit, plugins } = this;
    const { writes } = difference;
    unit.filters.writing(unit, difference);
    unit.timeline?.changes(store, writes);
    for (const plugin of plugins) plugin.writing?.(unit, writes);
  }

  written(writes: readonly RowWrite[]): void {
    for (const plugin of this.plugins) plugin.afterWrite?.(this.unit, writes);
  }

  async flushed(): Promise<void> {
    const events = this.unit.events.takeBatch();
    for (const plugin of this.plugins) if (plugin.flushed) await plugin.flushed(this.unit, events);
  }

  needsWritten(writes: readonly RowWrite[]): boolean {
    return this.plugins.some((plugin) => plugin.needsWritten?.(this.unit, writes));
  }

  async committing(
    writes: ReadonlyMap<Store, readonly RowWrite[]>,
  ): Promise<readonly AddedStatement[]> {
    const { unit } = this;
    const { events, journals } = unit;
    events.refuseUnhandled();
    for (const plugin of this.plugins) {
      if (plugin.committing) await plugin.committing(unit, { writes, events: events.pending });
    }
    return journals.read(STATEMENTS);
  }

  coordinate(writers: ReadonlyMap<Store, ChangeSet | undefined>): Promise<void> | undefined {
    return this.plugins.find((plugin) => plugin.coordinate)?.coordinate?.(this.unit, writers);
  }
}
