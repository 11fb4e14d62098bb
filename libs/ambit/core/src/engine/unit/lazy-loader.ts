import type { Ambit } from '../../api/ambit.js';
import { noScope } from '../../base/scope-errors.js';
import { isLoaded, type LazyLoader } from '../../track/lazy.js';
import { Nodes } from '../../track/nodes.js';
import { notTracked } from '../../track/tracked.js';
import { lazyHolders } from '../load/frozen-graph.js';
import { FrozenLoader } from '../load/frozen-loader.js';
import { ambientScope } from './ambient.js';

/** Loads a lazy relation in the scope that awaits it. */
export function lazyLoader(ambit: Ambit): LazyLoader {
  return {
    async load(model, entity, property) {
      const action = `load ${model.name}.${property.name}`;
      const scope = ambientScope(ambit);
      if (!scope) throw noScope(action);
      scope.admit();
      const { context } = scope;
      const paths = { model, steps: [{ name: property.name, below: [] }] };
      if (lazyHolders.get(entity)) {
        if (context.kind !== 'write') return context.loader.relate(scope, [entity], paths);
        // A batch belongs to one loader, so this one must stay out of the unit's.
        return context.readingFlushed(scope, () =>
          scope.callBack((inner) => new FrozenLoader(context).relate(inner, [entity], paths)),
        );
      }
      const { tracker, loader } = context.writable(
        scope,
        `${action} on an object from a writing scope`,
      );
      await loader.relate(scope, [entity], paths);
      if (!isLoaded(property.read(entity)) && !new Nodes(tracker).find(model, entity))
        throw notTracked(model, entity);
    },
    expect(promise) {
      const unit = ambientScope(ambit)?.context.unit;
      if (unit) (unit.expected ??= []).push(promise);
    },
  };
}
