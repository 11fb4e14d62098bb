import { AmbitError } from '../../base/ambit-error.js';
import { innerScopeRunning, scopeEnded } from '../../base/scope-errors.js';
import type { UnitContext } from '../unit/unit-context.js';

type Outcome = 'committed' | 'rolled-back' | 'unknown';

/** Commits a unit, or rolls it back and throws. */
export async function commit(unit: UnitContext): Promise<void> {
  const { root, events, hooks } = unit;
  if (unit.state !== 'active') throw scopeEnded();
  let settle: () => void;
  try {
    const { expected } = unit;
    while (expected?.length) await unit.interrupt.race(() => Promise.all(expected.splice(0)));
    checkReady(unit);
    events.collectAll();
    if (events.unhandled) {
      await unit.perform(() => events.handleInside(root));
      checkReady(unit);
    }
    unit.state = 'committing';
    if (hooks.participants.length > 0) await unit.outside(() => hooks.prepare(unit.interrupt));
    settle = await root.turns.take(async () => {
      root.throwIfDoomed();
      return unit.flusher.commit(root);
    });
  } catch (error) {
    await rollback(unit, error);
    throw error;
  }
  afterOutcome(unit, 'an object could not be given its stored values', settle);
  await end(unit, 'committed');
  root.level.decide(true);
  if (!hooks.isEmpty) await unit.outside(() => hooks.committed());
  if (events.raised.length > 0) await unit.outside(() => events.handleAfterCommit());
  await unit.resources.dispose(false);
}

/** After the unit's end it does nothing. It never throws. */
export async function rollback(unit: UnitContext, error: unknown): Promise<void> {
  const { flusher, hooks } = unit;
  if (unit.state === 'ended') return;
  // Before its own commit, a `COMMIT_UNKNOWN` came from an inner unit, and this one did roll back.
  const unknown =
    flusher.isCommitting && error instanceof AmbitError && error.code === 'COMMIT_UNKNOWN';
  // Before `end`, which waits for listeners that may be waiting for this decision.
  unit.root.level.decide(false);
  await end(unit, unknown ? 'unknown' : 'rolled-back', error);
  // Neither a hook nor a participant may act on an outcome that nobody knows.
  if (!unknown && !hooks.isEmpty) await unit.outside(() => hooks.rolledBack(error));
  await unit.resources.dispose(false);
}

function checkReady(unit: UnitContext): void {
  unit.root.throwIfDoomed();
  if (unit.root.level.running > 0) throw innerScopeRunning();
}

async function end(unit: UnitContext, outcome: Outcome, error?: unknown): Promise<void> {
  const { events, tracker } = unit;
  unit.state = 'ended';
  await unit.root.turns.idle();
  await unit.sessions.end();
  unit.top.open = false;
  unit.close();
  if (outcome === 'rolled-back')
    afterOutcome(unit, 'its events could not be put back', () => events.rewind());
  afterOutcome(unit, 'an object could not be let go', () => tracker.end(outcome === 'committed'));
  unit.timeline?.end(outcome, error);
  if (outcome === 'rolled-back') return;
  for (const plugin of unit.runtime.plugins) if (plugin.committed) await plugin.committed(unit);
}

/** Runs a step that must not change an outcome that is already decided. */
function afterOutcome(unit: UnitContext, failure: string, step: () => void): void {
  try {
    step();
  } catch (cause) {
    unit.warn(
      new AmbitError('HOOK_FAILED', `The unit's outcome stands, but ${failure}.`, { cause }),
    );
  }
}
