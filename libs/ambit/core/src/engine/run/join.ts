import { scopeEnded } from '../../base/scope-errors.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

/** Runs `work` as a part of an open scope. If it throws, that scope can only roll back. */
export async function runJoined<T>(
  unit: UnitContext,
  scope: Scope,
  work: () => T | Promise<T>,
): Promise<T> {
  const { level } = scope;
  unit.admit(scope);
  level.running++;
  try {
    const result = await work();
    if (!unit.isLive(scope)) throw scopeEnded();
    return result;
  } catch (error) {
    level.doom(error);
    throw error;
  } finally {
    level.running--;
  }
}
