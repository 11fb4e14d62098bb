import { AsyncLocalStorage } from 'node:async_hooks';
import { processWide } from '../../base/process-wide.js';
import type { Context } from './context.js';
import type { Reader } from './read-context.js';

interface Lift {
  readonly context: Context;
  readonly names: readonly string[];
  readonly outer: Lift | undefined;
  open: boolean;
}

const storage = processWide('lifted-filters', () => new AsyncLocalStorage<Lift>());

/** Runs `work` with some filters off, for this context and the read scopes that it hosts. */
export async function lift<T>(
  context: Context,
  names: readonly string[],
  work: () => T | Promise<T>,
): Promise<T> {
  const current: Lift = { context, names: [...names], outer: storage.getStore(), open: true };
  try {
    return await storage.run(current, work);
  } finally {
    current.open = false;
  }
}

export function innermostLift(): object | undefined {
  return storage.getStore();
}

export function isLifted(context: Context, name: string): boolean {
  for (let current = storage.getStore(); current; current = current.outer) {
    if (!current.open || !current.names.includes(name)) continue;
    if (current.context === context || current.context === hostOf(context)) return true;
  }
  return false;
}

/** The unit that a read scope is inside, or the context itself. */
export function hostOf(context: Context): Context {
  return context.kind === 'write' ? context : ((context as Reader).options.host?.unit ?? context);
}
