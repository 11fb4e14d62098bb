import { AsyncLocalStorage } from 'node:async_hooks';
import { processWide } from '../../base/process-wide.js';
import type { Context } from './context.js';

/** One call of `withoutFilters`. */
interface FilterSwitch {
  readonly context: Context;
  readonly names: readonly string[];
  readonly outer: FilterSwitch | undefined;
  open: boolean;
}

const storage = processWide('filters-off', () => new AsyncLocalStorage<FilterSwitch>());

/** Runs `work` with some filters off, for this context and the read scopes that it hosts. */
export async function withFiltersOff<T>(
  context: Context,
  names: readonly string[],
  work: () => T | Promise<T>,
): Promise<T> {
  const current: FilterSwitch = {
    context,
    names: [...names],
    outer: storage.getStore(),
    open: true,
  };
  try {
    return await storage.run(current, work);
  } finally {
    current.open = false;
  }
}

/** Runs `work` with just these filters off, whichever are off around it. */
export function withOnlyFiltersOff<T>(
  context: Context,
  names: readonly string[],
  work: () => T,
): T {
  return storage.run({ context, names, outer: undefined, open: true }, work);
}

export function filtersOffIn(context: Context): string[] {
  const names: string[] = [];
  for (let current = storage.getStore(); current; current = current.outer)
    names.push(...current.names.filter((name) => isFilterOff(context, name)));
  return names;
}

export function innermostFilterSwitch(): object | undefined {
  return storage.getStore();
}

export function isFilterOff(context: Context, name: string): boolean {
  for (let current = storage.getStore(); current; current = current.outer) {
    if (!current.open || !current.names.includes(name)) continue;
    if (current.context === context || current.context === context.unit) return true;
  }
  return false;
}
