import type { MemoryStore } from '../../memory/memory-store.js';
import { baseModelOf, storedTablesOf } from './stored-tables.js';
import type { Probe } from './trip.js';

export function memoryProbe(store: MemoryStore): Probe {
  const tables = storedTablesOf(store);
  return {
    isRemote: false,
    // It does no I/O, so a call that outlasts a turn of the event loop waits for a lock.
    allWait: async () => true,
    opaqueTables: async () => new Set(store.tablesThatCascadeUpdates()),
    rows: async () => tables.map((table) => store.committedRows(baseModelOf(table))),
    close: async () => undefined,
  };
}
