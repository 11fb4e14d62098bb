import { rootOf, type SideEffect, type Watch } from '@ambit/core/internal';
import type { MemoryStore } from './memory-store.js';
import type { Transaction } from './transaction.js';

/** What the actions of foreign keys did to the watched aggregates. */
export function sideEffectsOf(
  changes: Transaction['sideEffects'],
  watches: readonly Watch[],
  store: MemoryStore,
): SideEffect[] {
  return watches.flatMap(({ model, unlocked }) => {
    const root = store.tableOf(model);
    const version = model.version as number;
    const own = changes.filter(({ table }) => table === root);
    // A junction has no owner, and may be that of any family.
    const everywhere = changes.some(
      ({ table, from }) =>
        table !== root && (table.mapped.metadata.isJunction || rootOf(from.model) === model),
    );
    const versions = new Map(own.map(({ from }) => [root.keyOf(from.row), from.row[version]]));
    const locked = unlocked.flatMap((row, index) =>
      versions.get(root.keyOf(row)) === row[version] ? index : [],
    );
    return everywhere || own.length > 0 ? { model, everywhere, locked } : [];
  });
}
