import type { Isolation } from '../../api/options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { scopeEnded } from '../../base/scope-errors.js';
import type { UnitOfWork } from './unit-context.js';
import type { Scope } from './scope.js';
import { ISOLATIONS } from '../../api/validate-options.js';

/** Refuses a scope that needs more isolation than the unit that it would join has. */
export function checkIsolation(unit: UnitOfWork, wanted: Isolation | undefined): void {
  const { isolation } = unit.settings;
  if (!wanted || ISOLATIONS.indexOf(wanted) <= ISOLATIONS.indexOf(isolation)) return;
  throw new AmbitError(
    'SCOPE_MISMATCH',
    `A scope that needs ${wanted} isolation cannot join a unit at ${isolation}. Raise the ` +
      "isolation of the outermost scope, or use `propagation: 'requires-new'`.",
  );
}

/** Runs `work` as a part of an open scope. If it throws, that scope can only roll back. */
export async function runJoined<T>(
  unit: UnitOfWork,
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
