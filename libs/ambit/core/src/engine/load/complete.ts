import { at, type EntityModel, type ForeignKey, type Row } from '../../model/model.js';
import type { Listeners, Store } from '../../port/store.js';
import { stubOf, type Hydrated } from '../../track/hydrate.js';

export interface Completion {
  readonly listeners: Listeners | undefined;
  manager(): unknown;
  load(model: EntityModel, keys: string[][]): Promise<(object | undefined)[]>;
}

/** Whether loading this model loads other aggregates too. */
export function hasEager(model: EntityModel): boolean {
  return isEager(model) || model.owned.some(({ target }) => hasEager(target));
}

/** Those of the aggregates of one store that have eager relations or load listeners. */
export function unfinished(built: readonly Hydrated[], { models, listeners }: Store): Hydrated[] {
  const known = new Map<EntityModel, boolean>();
  const needsWork = ({ model, children }: Hydrated): boolean => {
    let own = known.get(model);
    if (own === undefined) {
      own = models.includes(model) && (isEager(model) || listeners?.hearsLoad(model) === true);
      known.set(model, own);
    }
    return own || children.some((list) => list.some(needsWork));
  };
  return built.filter(needsWork);
}

function isEager({ references, links }: EntityModel): boolean {
  return references.some(({ eager }) => eager) || links.some(({ eager }) => eager);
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
