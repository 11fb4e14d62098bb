import { invalid } from '../../diff/outline.js';
import { label } from '../../model/identity.js';
import { at, type Property } from '../../model/model.js';
import { addCascaded, addHeld, isInverse, trackedFor, type Held } from '../../track/cascade.js';
import { finishRemoval } from '../../track/cascade-removal.js';
import { itemsOf } from '../../track/snapshot.js';
import { isNew } from '../../track/tracked.js';
import type { Tracker } from '../../track/tracker.js';
import type { FlushScope } from './flush-host.js';

/**
 * Looks up the untracked objects with keys that relations hold, as TypeORM's `save` does. One that
 * is stored gives way to the tracked entity, and one that is not is added if its relation cascades.
 */
export async function resolveKeyed(tracker: Tracker, scope: FlushScope): Promise<void> {
  for (;;) {
    const keyed = addCascaded(tracker);
    await scope.takeAssigned(tracker);
    const removed = tracker.all().filter(({ stillToRemove }) => stillToRemove.length > 0);
    const wanted = [...keyed, ...removed.flatMap(({ stillToRemove }) => stillToRemove)]
      .filter((held) => !trackedFor(held, tracker))
      .map((held) => ({ model: held.model.family, key: keyOf(held) }));
    if (wanted.length > 0) await scope.load(wanted);
    for (const root of removed) finishRemoval(root, tracker);
    const resolved = keyed.filter((held) => resolve(held, tracker));
    if (resolved.length + removed.length === 0) return;
  }
}

/** Says whether it changed anything. */
function resolve(held: Held, tracker: Tracker): boolean {
  const { relation, model, entity } = held;
  const stored = trackedFor(held, tracker);
  if (stored?.entity === entity || (stored?.removed && !stored.orphaned)) return false;
  // Another branch may have edited the relation while the lookup was on its way.
  if (!itemsOf(relation.read(held.holder)).includes(entity)) return true;
  const isOwn = isNew(entity) && !Object.isFrozen(entity);
  if (stored) {
    if (isOwn && relation.cascade.update) copyValues(held, stored.entity, tracker);
    replace(held, stored.entity, tracker);
  } else if (isOwn && relation.cascade.insert) addHeld(held, tracker);
  else if (isInverse(relation)) {
    throw invalid(
      model,
      `${relation.name} holds ${label(model, entity)}, which is not stored. Add it to its ` +
        "repository, or give the relation `cascade: ['insert']`.",
    );
  } else return false;
  return true;
}

function keyOf({ model, entity }: Held): string[] {
  return model.key.map((index) => {
    const field = at(model.fields, index);
    const text = field.encode(field.read(entity)) as string;
    const canonical = field.canonical(text);
    if (canonical !== undefined) return canonical;
    throw invalid(model, `A relation holds ${label(model, entity)}, whose key no row can have.`);
  });
}

function copyValues({ model, entity }: Held, stored: object, tracker: Tracker): void {
  const { fields, key, version, references, owned, links, inverses } = model;
  const columns = fields.filter(
    ({ virtual }, index) => !virtual && index !== version && !key.includes(index),
  );
  for (const property of [...columns, ...references, ...owned, ...links, ...inverses]) {
    const value = property.read(entity);
    if (value !== undefined) tracker.writeBack(property, stored, value);
  }
}

/** An array is edited in place, since the caller may still hold it. */
function replace({ relation, holder, entity }: Held, stored: object, tracker: Tracker): void {
  const list = relation.read(holder);
  if (Array.isArray(list) && !Object.isFrozen(list)) {
    const position = list.indexOf(entity);
    const slot: Property = {
      name: relation.name,
      read: () => entity,
      write(_, value) {
        const former = value === stored ? entity : stored;
        const index = list[position] === former ? position : list.indexOf(former);
        if (index >= 0) list[index] = value;
      },
    };
    return tracker.writeBack(slot, holder, stored);
  }
  const value = Array.isArray(list)
    ? list.map((item) => (item === entity ? stored : item))
    : stored;
  tracker.writeBack(relation, holder, value);
  if (relation.read(holder) === list)
    throw new TypeError(`Cannot put the tracked entity in ${relation.name}, which is read only.`);
}
