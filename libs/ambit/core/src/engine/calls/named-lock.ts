import { invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { show } from '../../base/show.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

/** Waits for a named lock in the first database. It flushes nothing, so no row is locked ahead of it. */
export function lockName(unit: UnitContext, scope: Scope, name: string): Promise<void> {
  if (typeof name !== 'string') throw invalidOption('name', name, 'a string');
  const { isolation } = unit.settings;
  // The statement that waits for the lock fixes the snapshot before it waits.
  if (isolation !== 'read-committed') {
    throw new AmbitError(
      'SCOPE_MISMATCH',
      `Cannot take the lock ${show(name)} at ${isolation} isolation: the unit's snapshot would hide what ` +
        "the lock's last holder committed. Use read-committed with the lock, or serializable with `retry` and no lock.",
    );
  }
  const tenant = unit.filters.tenantOf(unit);
  return unit.exclusive(scope, async () => {
    unit.usesNamedLocks = true;
    await unit.sessions.of(unit.registry.storeNamed(undefined)).lock({ name, tenant });
    for (const tracked of unit.tracker.all())
      if (tracked.snapshot && !tracked.held) tracked.predatesLock = true;
  });
}
