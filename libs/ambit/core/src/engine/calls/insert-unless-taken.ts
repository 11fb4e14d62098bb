import { AmbitError } from '../../base/ambit-error.js';
import { refill } from '../../base/objects.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import { eachPeer } from '../../track/cascade.js';
import { eachEntity } from '../../track/entity-graph.js';
import { isPending, type Tracked } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';
import { Scope, type Trial } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

const UNIQUE_VIOLATION = '23505';

/**
 * Adds an aggregate and writes it at once. If another row has its unique values, the unit goes on
 * without it, and this gives the error. It all happens in one turn, so other branches only wait.
 */
export function insertUnlessTaken(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  entity: object,
): Promise<AmbitError | undefined> {
  const { tracker, flusher } = unit;
  return unit.exclusive(scope, async () => {
    await flusher.flush(scope);
    const brought: object[] = [];
    const trial: Trial = {
      adding: (own, added) => void brought.push(...untrackedFrom(own, added, tracker)),
      effects: new Set(),
      hasCalledBack: false,
    };
    trial.adding(model, entity);
    const unlocked = tracker.all().filter(({ held }) => !held);
    const edited = new Set(tracker.all().filter(isPending));
    const session = unit.sessions.of(unit.registry.storeOf(model));
    session.savepoint();
    try {
      tracker.add(model, entity);
      await flusher.flush(new Scope(unit, scope.level, scope.turns, scope.inCallback, trial));
      session.releaseSavepoint();
      return undefined;
    } catch (error) {
      await session.rollbackToSavepoint();
      if (!isTaken(error) || tracker.entryOf(entity)?.snapshot) throw error;
      const sent = tracker.all().filter(({ inFlight }) => inFlight);
      for (const tracked of sent) tracked.inFlight = false;
      const touched = sent.find((tracked) => tracked.snapshot && !edited.has(tracked));
      if (touched && trial.hasCalledBack) throw editedForNothing(model, touched, error);
      // A listener may have locked or changed these, which the rollback has undone.
      for (const tracked of unlocked)
        if (tracked.held) Object.assign(tracked, { held: false, outdated: true });
      const dropped = [...new Set(brought)].flatMap((each) => tracker.entryOf(each) ?? []);
      const unwritten = dropped.filter(({ snapshot }) => !snapshot);
      for (const tracked of unwritten) tracker.release(tracked);
      unit.events.withdraw(
        unwritten.map((tracked) => tracked.entity),
        trial.effects,
      );
      unit.journals.drop(trial.effects);
      const { afterCommit } = unit.hooks;
      refill(
        afterCommit,
        afterCommit.filter((hook) => !trial.effects.has(hook)),
      );
      return error;
    }
  });
}

/** Undoing the edit could lose one that another branch made while the listener ran. */
function editedForNothing(model: EntityModel, edited: Tracked, cause: AmbitError): AmbitError {
  return new AmbitError(
    'CONFLICT',
    `A unique value of the new ${model.name} is taken, but its listeners have already changed ` +
      `${label(edited.model, edited.entity)}. Run the operation again, or pass \`retry\` to have that done for you.`,
    { aggregate: model.name, cause, reason: 'serialization' },
  );
}

function isTaken(error: unknown): error is AmbitError {
  if (!(error instanceof AmbitError)) return false;
  return error.sqlState === UNIQUE_VIOLATION || error.code === 'ALREADY_TRACKED';
}

/** An aggregate, and those that a cascade could add along with it. */
function untrackedFrom(model: EntityModel, root: object, tracker: Tracker): Iterable<object> {
  const found = new Map([[root, model]]);
  for (const [aggregate, own] of found) {
    eachEntity(own, aggregate, (holderModel, holder) =>
      eachPeer(holderModel, holder, (peer) => {
        if (!tracker.entryOf(peer.entity)) found.set(peer.entity, peer.model);
      }),
    );
  }
  return [...found.keys()];
}
