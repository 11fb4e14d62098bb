import type { Ambit } from '../../api/ambit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { ambientScope, enter, outsideScope } from '../unit/ambient.js';
import type { Scope } from '../unit/scope.js';

/**
 * Runs work that must not outlive a rollback of the scope that it came from: in that scope's unit
 * while it is open, or outside any once it has committed. If it was undone, `refuse` runs instead.
 */
export function followUp<T>(
  ambit: Ambit,
  work: () => T,
  refuse: (error: AmbitError) => T,
): T | Promise<T> {
  const scope = decidingScope(ambientScope(ambit));
  const unit = scope?.context.unit;
  if (!scope || !unit) return outsideScope(work);
  if (unit.isLive(scope)) return enter(ambit, scope, work);
  const { level } = scope;
  const proceed = (committed: boolean): T => (committed ? outsideScope(work) : refuse(undone()));
  // A savepoint that has ended and was not released has rolled back.
  if (level !== unit.root.level) return proceed(false);
  return level.committed === undefined ? level.decision().then(proceed) : proceed(level.committed);
}

/** The writing scope whose rollback would undo what was done in this one. */
function decidingScope(from: Scope | undefined): Scope | undefined {
  const read = from?.context.readSettings;
  let scope = read ? read.host?.scope : from;
  while (scope?.level.releasedInto) scope = scope.level.releasedInto;
  return scope;
}

function undone(): AmbitError {
  return new AmbitError(
    'SCOPE_ENDED',
    'A message came from a scope that was rolled back, or whose commit is in doubt, so it was not ' +
      "sent. Work that must go on regardless needs `propagation: 'requires-new'`.",
  );
}
