import { at, type EntityModel, type ForeignKey, type Row } from '../store/model.js';
import type { Listeners } from '../store/store.js';
import { stubOf, type Hydrated } from './hydrate.js';

export interface Completion {
  readonly listeners: Listeners | undefined;
  manager(): unknown;
  load(model: EntityModel, keys: string[][]): Promise<(object | undefined)[]>;
}

const eagerness = new WeakMap<EntityModel, boolean>();

/** Whether loading this model can load other aggregates too. */
export function hasEager(model: EntityModel): boolean {
  let eager = eagerness.get(model);
  if (eager === undefined) {
    eager = isEager(model) || model.owned.some(({ target }) => hasEager(target));
    eagerness.set(model, eager);
  }
  return eager;
}

function isEager({ references, links }: EntityModel): boolean {
  return references.some(({ eager }) => eager) || links.some(({ eager }) => eager);
}

/** Whether anything in an aggregate has eager relations or load listeners. */
export function needsCompletion(node: Hydrated, listeners: Listeners | undefined): boolean {
  const { model, children } = node;
  return (
    isEager(model) ||
    listeners?.hearsLoad(model) === true ||
    children.some((list) => list.some((child) => needsCompletion(child, listeners)))
  );
}

/** Loads eager references, all in one go, then runs the load listeners, children first. */
export async function complete(roots: readonly Hydrated[], completion: Completion): Promise<void> {
  const nodes = roots.flatMap(flatten);
  const resolve = async (key: ForeignKey, row: Row): Promise<object | null> => {
    const values = key.target.key.map((index) => {
      const text = row[at(key.fields, key.targetFields.indexOf(index))];
      return text == null ? undefined : at(key.target.fields, index).canonical(text);
    });
    if (values.includes(undefined)) return null;
    const [target] = await completion.load(key.target, [values as string[]]);
    return target ?? stubOf(key, row);
  };
  await Promise.all(
    nodes.flatMap(({ model, entity, row, links }) => [
      ...model.references.map(async (reference) => {
        if (reference.eager) reference.write(entity, await resolve(reference, row));
      }),
      ...model.links.map(async (relation, index) => {
        if (!relation.eager) return;
        const targets = at(links, index).map((link) => resolve(relation.toTarget, link));
        relation.write(entity, await Promise.all(targets));
      }),
    ]),
  );
  for (const { model, entity } of nodes) {
    if (completion.listeners?.hearsLoad(model)) {
      await completion.listeners.notifyLoad(model, entity, completion.manager());
    }
  }
}

function flatten(node: Hydrated): Hydrated[] {
  return [...node.children.flat().flatMap(flatten), node];
}
