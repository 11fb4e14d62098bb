import type { Difference } from '../../diff/difference.js';
import { at } from '../../model/model.js';
import type { ChangeSet, RowWrite, Store, WrittenByStore } from '../../port/store.js';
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
    this.warnOfUndefined(difference);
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

  coordinate(
    writers: ReadonlyMap<Store, ChangeSet | undefined>,
  ): Promise<WrittenByStore> | undefined {
    return this.plugins.find((plugin) => plugin.coordinate)?.coordinate?.(this.unit, writers);
  }

  private warnOfUndefined({ drafts }: Difference): void {
    for (const { node, previous, row } of drafts) {
      // A new object that takes over a row brings its own values, as an insert would.
      if (previous?.entity !== node.entity) continue;
      for (let index = 0; index < row.length; index++) {
        if (row[index] !== undefined || previous.row[index] == null) continue;
        this.unit.runtime.alarms.wroteUndefined(
          this.unit,
          node.model,
          at(node.model.fields, index),
        );
      }
    }
  }
}
