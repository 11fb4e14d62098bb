import type { EntityModel } from '../../model/model.js';
import type { Store } from '../../port/store.js';
import type { Hydrated } from '../../track/hydrate.js';

/** Those of the aggregates of one store that have load listeners. */
export function heardOf(built: readonly Hydrated[], { models, listeners }: Store): Hydrated[] {
  if (!listeners) return [];
  const known = new Map<EntityModel, boolean>();
  const isHeard = ({ model, children }: Hydrated): boolean => {
    let own = known.get(model);
    if (own === undefined)
      known.set(model, (own = models.includes(model) && listeners.hearsLoad(model)));
    return own || children.some((list) => list.some(isHeard));
  };
  return built.filter(isHeard);
}

/** The entities of some aggregates whose classes have load listeners, children first. */
export function listening(roots: readonly Hydrated[], { listeners }: Store): Hydrated[] {
  return roots.flatMap(flatten).filter(({ model }) => listeners?.hearsLoad(model));
}

function flatten(node: Hydrated): Hydrated[] {
  return [...node.children.flat().flatMap(flatten), node];
}
