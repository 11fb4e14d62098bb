import type { Difference } from '../../diff/difference.js';
import type { MissingKey } from '../../diff/draft.js';
import { invalid } from '../../diff/outline.js';
import { at, type EntityModel } from '../../model/model.js';
import type { Session } from '../../port/store.js';
import type { Tracker } from '../../track/tracker.js';

/** Gives generated keys to the new entities that other rows refer to, all in one round trip. */
export async function assignKeys(
  difference: Difference,
  session: Session,
  tracker: Tracker,
): Promise<void> {
  const inserts = difference.inserts();
  const groups = new Map<EntityModel, Map<number, Map<object, MissingKey>>>();
  for (const missing of difference.missing) {
    const { model, entity, field, neededBy } = missing;
    if (!inserts.has(entity) || Object.isFrozen(entity)) {
      throw invalid(
        model,
        `${neededBy} needs the ${at(model.fields, field).name} of a ${model.name} that has none, ` +
          `and that is frozen or not in this unit. Add the ${model.name} to its repository first.`,
      );
    }
    const byField = groups.get(model.family) ?? new Map<number, Map<object, MissingKey>>();
    const byEntity = byField.get(field) ?? new Map<object, MissingKey>();
    groups.set(model.family, byField.set(field, byEntity.set(entity, missing)));
  }
  const requests = [...groups].flatMap(([model, byField]) =>
    [...byField].map(([field, waiting]) => ({ model, field, count: waiting.size, waiting })),
  );
  const keys = await session.generateKeys(requests);
  requests.forEach(({ waiting }, request) => {
    [...waiting.values()].forEach(({ model, entity, field: index }, position) => {
      const field = at(model.fields, index);
      // Another branch may have given it a key meanwhile.
      if (field.read(entity) == null)
        tracker.writeBack(field, entity, field.decode(at(at(keys, request), position)));
    });
  });
}
