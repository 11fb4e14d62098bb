import { innerScopeRunning, scopeEnded } from '../../base/scope-errors.js';
import { enter } from './ambient.js';
import { Level } from './level.js';
import { Scope } from './scope.js';
import type { UnitContext } from './unit-context.js';

/** Runs `work` in a savepoint. Siblings wait for one another. */
export async function runNested<T>(
  unit: UnitContext,
  outer: Scope,
  work: () => T | Promise<T>,
): Promise<T> {
  const { level } = outer;
  if (!unit.isLive(outer)) throw scopeEnded();
  level.running++;
  try {
    // A listener runs inside a turn, so it would wait for ever behind a sibling that needs one.
    const run = (): Promise<T> => inSavepoint(unit, outer, work);
    return await (outer.inCallback ? run() : level.savepoints.take(run));
  } finally {
    level.running--;
  }
}

async function inSavepoint<T>(
  unit: UnitContext,
  outer: Scope,
  work: () => T | Promise<T>,
): Promise<T> {
  const { sessions, flusher } = unit;
  const inner = new Scope(unit, new Level(), outer.turns, outer.inCallback, outer.trial);
  const { rewindObjects, rewindHooks } = await unit.exclusive(outer, async () => {
    await flusher.flush(outer);
    const marks = { rewindObjects: unit.mark(), rewindHooks: unit.hooks.mark() };
    sessions.savepoint();
    unit.top = inner.level;
    return marks;
  });
  const leave = (): void => {
    inner.level.open = false;
    unit.top = outer.level;
  };
  try {
    const result = await enter(unit.ambit, inner, work);
    if (inner.level.running > 0) throw innerScopeRunning();
    await unit.exclusive(inner, async () => {
      await flusher.flush(inner);
      sessions.releaseSavepoint();
      inner.level.releasedInto = outer;
      leave();
    });
    return result;
  } catch (error) {
    inner.level.open = false;
    await outer.turns.take(async () => {
      // A savepoint inside this one was abandoned, so the transaction's depth is no longer known.
      if (unit.top !== inner.level) outer.level.doom(error);
      unit.top.open = false;
      if (!unit.isLive(outer)) return;
      await sessions.rollbackToSavepoint().catch((failure: unknown) => outer.level.doom(failure));
      rewindObjects();
      leave();
    });
    if (unit.isLive(outer)) await unit.outside(() => rewindHooks(error));
    throw error;
  }
}
