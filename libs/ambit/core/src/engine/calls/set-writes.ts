import { conditionOf } from '@ambit/domain/internal';
import { AmbitError } from '../../base/ambit-error.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import { bindChanges } from '../../query/bind-changes.js';
import { bind } from '../../query/bind.js';
import { isKindOf } from '../../query/evaluate.js';
import { isFormula, StoredRow } from '../../query/formula.js';
import { invalidQuery } from '../../query/invalid-query.js';
import type { Scope } from '../unit/scope.js';
import { sendSet } from './send-set.js';
import type { UnitContext } from '../unit/unit-context.js';

export async function updateWhere(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  criteria: unknown,
  changes: unknown,
): Promise<number> {
  const where = whereOf(unit, model, criteria);
  const row = new StoredRow();
  const values: unknown =
    typeof changes === 'function' && !isFormula(changes) ? changes(row.fields) : changes;
  const { count } = await sendSet(unit, scope, () => {
    const assignments = bindChanges(model, values);
    row.refuseUnused();
    unit.filters.assigning(model, assignments);
    return { kind: 'update', model, where, assignments };
  });
  return count;
}

export async function removeWhere(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  criteria: unknown,
): Promise<number> {
  const { deleteDate: field } = model;
  const asked = whereOf(unit, model, criteria);
  const where: Predicate =
    field === undefined ? asked : { kind: 'and', parts: [{ kind: 'null', field }, asked] };
  refuseCascades(unit.registry.storeOf(model).models, model, field !== undefined);
  return (await sendSet(unit, scope, () => ({ kind: 'remove', model, where }))).count;
}

function whereOf(unit: UnitContext, model: EntityModel, criteria: unknown): Predicate {
  // A query only warns of a dropped test. Here it would write rows that the caller meant to spare.
  const onDropped = (problem: string): never => {
    throw invalidQuery(problem);
  };
  const asked = bind(model, conditionOf(criteria, { onDropped }), {
    filterOf: (root) => unit.filterOf(root),
    joined: new Set(),
  });
  const filters = unit.filterOf(model);
  return filters ? { kind: 'and', parts: [filters, asked] } : asked;
}

/** `remove` also takes the other aggregates that a plain load shows through a relation that cascades. */
function refuseCascades(all: readonly EntityModel[], base: EntityModel, isSoft: boolean): void {
  for (const model of all.filter(
    (other) => other.family === base.family && isKindOf(other, base),
  )) {
    const relations = [
      ...model.references.filter(({ role }) => role === 'peer'),
      ...model.links,
      ...model.inverses,
    ];
    for (const relation of relations) {
      const { name, eager, lazy, cascade } = relation;
      const { target } = 'toTarget' in relation ? relation.toTarget : relation;
      const isShown = !lazy && (eager || !(model.conventions || 'writer' in relation));
      const cascades = isSoft
        ? cascade.softRemove && target.deleteDate !== undefined
        : cascade.remove;
      if (!isShown || !cascades) continue;
      throw new AmbitError(
        'UNSUPPORTED_MAPPING',
        `\`removeWhere\` cannot follow the cascade of ${model.name}.${name} to other aggregates. ` +
          'Load them with `matching`, and `remove` each.',
        { aggregate: model.name },
      );
    }
    for (const { target } of model.owned) refuseCascades(all, target, isSoft);
  }
}
