import {
  at,
  type EntityModel,
  type ForeignKey,
  type Property,
  type Row,
} from '../../model/model.js';
import type { Loaded, Store } from '../../port/store.js';
import type { Hydrated } from '../../track/hydrate.js';
import { stubOf } from '../../track/stubs.js';

type Load = (model: EntityModel, keys: string[][]) => Promise<(object | undefined)[]>;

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

/** Loads the targets of eager relations, all in one go. Gives the function that sets them. */
export async function loadEager(
  roots: readonly Loaded[],
  load: Load,
): Promise<(built: readonly Hydrated[]) => void> {
  const resolve = async (key: ForeignKey, row: Row): Promise<object | null> => {
    const values = key.target.key.map((index) => {
      const text = row[at(key.fields, key.targetFields.indexOf(index))];
      return text == null ? undefined : at(key.target.fields, index).canonical(text);
    });
    if (values.includes(undefined)) return null;
    const [target] = await load(key.target, [values as string[]]);
    return target ?? stubOf(key, row);
  };
  const relationsOf = ({ model, row, links }: Loaded): Promise<[Property, unknown]>[] => [
    ...model.references
      .filter(({ eager }) => eager)
      .map(async (reference): Promise<[Property, unknown]> => [
        reference,
        await resolve(reference, row),
      ]),
    ...model.links.flatMap((relation, index) => {
      if (!relation.eager) return [];
      const targets = Promise.all(at(links, index).map((link) => resolve(relation.toTarget, link)));
      return targets.then((all): [Property, unknown] => [relation, all]);
    }),
  ];
  const values = await Promise.all(
    roots.flatMap(flatten).map((node) => Promise.all(relationsOf(node))),
  );
  return (built) =>
    built.flatMap(flatten).forEach(({ entity }, index) => {
      for (const [relation, value] of at(values, index)) relation.write(entity, value);
    });
}

/** The entities of some aggregates whose classes have load listeners, children first. */
export function listening(roots: readonly Hydrated[], { listeners }: Store): Hydrated[] {
  return listeners ? roots.flatMap(flatten).filter(({ model }) => listeners.hearsLoad(model)) : [];
}

function flatten<Entity extends { readonly children: Entity[][] }>(node: Entity): Entity[] {
  return [...node.children.flat().flatMap(flatten), node];
}
