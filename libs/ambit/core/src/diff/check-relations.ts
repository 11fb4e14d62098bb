import { isObject } from '../base/objects.js';
import { at, type Inverse } from '../model/model.js';
import { membersOf } from '../track/inverse-sides.js';
import { eachSnapshot, itemsOf } from '../track/snapshot.js';
import { isNew, type Tracked } from '../track/tracked.js';
import type { Draft } from './draft.js';
import { invalid, unset } from './outline.js';

/** Refuses the edits of an entity's relations that would be lost, or would lose rows. */
export function checkRelations(draft: Draft): void {
  const { model, entity } = draft.node;
  const { previous } = draft;
  for (let index = 0; previous?.entity === entity && index < model.owned.length; index++) {
    const { name, many, read } = at(model.owned, index);
    if (at(previous.children, index).length === 0 || read(entity) !== undefined) continue;
    throw unset(model, entity, name, many ? '[]' : 'null');
  }
}

/**
 * Refuses what is put in an inverse side and that nothing would write.
 * @param unresolved The objects that the flush is still to look up by their keys.
 */
export function checkInverses(
  drafts: readonly Draft[],
  aggregates: readonly Tracked[],
  unresolved: ReadonlySet<unknown>,
): void {
  for (const draft of drafts) refuseUnpointed(draft, unresolved);
  refuseStrays(drafts, aggregates, unresolved);
}

function refuseUnpointed(draft: Draft, unresolved: ReadonlySet<unknown>): void {
  const { model, entity } = draft.node;
  for (const inverse of model.inverses) {
    for (const other of newcomers(entity, inverse)) {
      if (unresolved.has(other)) continue;
      if (isObject(other) && inverse.targetsOf(other).some((to) => standsFor(to, draft))) continue;
      throw invalid(
        model,
        `${model.name}.${inverse.name} is not owned, so what it holds is not written. Set ` +
          `${inverse.writtenBy} instead, \`include\` it before the edit, or give it \`cascade\`.`,
      );
    }
  }
}

/** Refuses a new object that only an inverse side holds, since nothing would write it. */
function refuseStrays(
  drafts: readonly Draft[],
  aggregates: readonly Tracked[],
  unresolved: ReadonlySet<unknown>,
): void {
  let known: Set<unknown> | undefined;
  for (const draft of drafts) {
    const { model, entity } = draft.node;
    for (const inverse of model.inverses) {
      for (const other of newcomers(entity, inverse)) {
        if (unresolved.has(other) || Object.isFrozen(other) || !isNew(other as object)) continue;
        if ((known ??= entitiesOf(drafts, aggregates)).has(other)) continue;
        throw invalid(
          model,
          `${model.name}.${inverse.name} is not owned, so the new object in it is not written. ` +
            'Add that to its repository, or give the relation `cascade` to own its entities.',
        );
      }
    }
  }
}

/** What an inverse side holds besides the members that it was loaded with, or has taken in. */
function newcomers(entity: object, inverse: Inverse): readonly unknown[] {
  if (!inverse.persisted) return [];
  const [items, members] = [itemsOf(inverse.read(entity)), membersOf(entity, inverse)];
  // A flush first loads such a side if it was assigned.
  if (!members) return inverse.replaces ? [] : items;
  return items.filter((item) => !members.has(item as object));
}

function entitiesOf(drafts: readonly Draft[], aggregates: readonly Tracked[]): Set<unknown> {
  const entities = new Set<unknown>(drafts.map(({ node }) => node.entity));
  for (const { snapshot } of aggregates) {
    if (snapshot) eachSnapshot(snapshot, ({ entity }) => entities.add(entity));
  }
  return entities;
}

function standsFor(target: unknown, draft: Draft): boolean {
  const { model, entity } = draft.node;
  if (target === entity) return true;
  return (
    isObject(target) &&
    model.key.every((index) => {
      const field = at(model.fields, index);
      const value = field.read(target);
      return value != null && draft.sameKey(index, field.encode(value), draft.row[index]);
    })
  );
}
