import { NONE, type EntityModel } from '../../model/model.js';
import {
  joinOf,
  relationsOf,
  targetOf,
  type RelationJoin,
  type Relation,
} from '../../model/relation.js';
import type { Registry } from '../../port/registry.js';
import type { Include } from '../../port/store.js';
import type { PathStep } from '../../query/paths.js';
import { rootOf } from '../../query/pending.js';
import type { LoadHost } from './load-host.js';

/** The eager relations that one statement follows. Any more take another round trip. */
const MAX_EAGER_JOINS = 32;

const eagerJoins = new WeakMap<EntityModel, readonly RelationJoin[]>();

export function eagerRelationsOf(model: EntityModel): Relation[] {
  return relationsOf(model).filter((relation) => 'eager' in relation && relation.eager);
}

/** The eager relations of any entity that an aggregate of this family may have. */
export function eagerJoinsOf(registry: Registry, model: EntityModel): readonly RelationJoin[] {
  let joins = eagerJoins.get(model);
  if (!joins) {
    joins = registry
      .storeOf(model)
      .models.filter((each) => rootOf(each) === rootOf(model))
      .flatMap((each) => eagerRelationsOf(each).flatMap((one) => joinOf(each, one) ?? []));
    eagerJoins.set(model, joins);
  }
  return joins;
}

/** Works out what one statement should read, so that following these steps needs no other. */
export class IncludePlanner {
  private eager = 0;

  constructor(private readonly host: LoadHost) {}

  /** @param trail The joins that led here. An eager one that comes round again is not followed. */
  below(
    model: EntityModel,
    steps: readonly PathStep[],
    trail: readonly string[] = NONE,
  ): Include[] {
    const includes = this.asked(model, steps, trail);
    for (const join of eagerJoinsOf(this.host.registry, model)) {
      const isPlanned = includes.some((other) => other.join.id === join.id);
      if (isPlanned || trail.includes(join.id) || ++this.eager > MAX_EAGER_JOINS) continue;
      try {
        includes.push(this.across(join, NONE, trail));
      } catch {
        // A filter that cannot be applied, as with no tenant, fails only if a row leads there.
      }
    }
    return includes;
  }

  across(join: RelationJoin, steps: readonly PathStep[], trail: readonly string[] = NONE): Include {
    if (join.target.refusal) throw join.target.refusal;
    const where = this.host.filterOf(rootOf(join.target));
    return { join, where, below: this.below(join.target, steps, [...trail, join.id]) };
  }

  private asked(
    model: EntityModel,
    steps: readonly PathStep[],
    trail: readonly string[],
  ): Include[] {
    return steps.flatMap(({ name, below }) => {
      const relation = relationsOf(model).find((other) => other.name === name) as Relation;
      const join = joinOf(model, relation);
      return join ? this.across(join, below, trail) : this.asked(targetOf(relation), below, trail);
    });
  }
}
