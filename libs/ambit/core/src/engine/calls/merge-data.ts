import { EntityData } from '../../detached/entity-data.js';
import { MergePlan } from '../../detached/merge-plan.js';
import { Place } from '../../detached/place.js';
import { joinKey } from '../../model/identity.js';
import { at, type EntityModel } from '../../model/model.js';
import { visibility } from '../../query/pending.js';
import { Memento } from '../../track/memento.js';
import type { Tracked } from '../../track/tracked.js';
import { MergeLookups } from './merge-lookups.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

/** Applies data to the aggregate that has its key, or adds one. The next flush writes it. */
export async function mergeData(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  source: unknown,
  rules: unknown,
): Promise<object> {
  const { tracker } = unit;
  const place = Place.root(model.name, rules);
  const data = new EntityData(model, source, place);
  if (data.ownModel && tracker.entryOf(data.source)) return data.source;
  const key = keyOf(unit, data);
  const [loaded] = key ? await unit.loader.load(scope, model, [key]) : [];
  if (key && !loaded) await refuseHidden(unit, scope, model, key);
  const lookups = new MergeLookups(unit, scope);
  for (; ; await lookups.read()) {
    unit.admit(scope);
    // Another branch may have added it meanwhile.
    const tracked = loaded ? tracker.require(model, loaded) : key && visible(unit, model, key);
    tracked?.counterpart?.sync();
    const plan = new MergePlan(lookups);
    const entity = tracked ? plan.edit(tracked, source, place) : plan.create(model, source, place);
    if (lookups.areDue) continue;
    applyWhole(unit, scope, plan, tracked ? undefined : entity);
    return entity;
  }
}

/** The whole key, if the data has it. The tenant's part of it need not be given. */
function keyOf(unit: UnitContext, data: EntityData): string[] | undefined {
  const { model } = data;
  const row = data.row(model.key);
  const stamped = model.key.length > 1 ? model.blank() : undefined;
  if (stamped) {
    for (const index of model.key) at(model.fields, index).write(stamped, undefined);
    unit.stamp(model, stamped);
  }
  const key = model.key.map((index) => {
    const field = at(model.fields, index);
    const own = stamped && field.read(stamped);
    const text = row[index] ?? (own == null ? null : field.encode(own));
    return text === null ? undefined : (field.canonical(text) ?? text);
  });
  return key.every((part) => part !== undefined) ? key : undefined;
}

function visible(unit: UnitContext, model: EntityModel, key: string[]): Tracked | undefined {
  const tracked = unit.tracker.find(model, joinKey(key));
  return tracked && visibility(model, unit.filterOf(model))(tracked) ? tracked : undefined;
}

/** A row that the filters hide must not be taken for one that is missing. */
async function refuseHidden(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  key: string[],
): Promise<void> {
  if (!unit.filterOf(model)) return;
  const session = unit.sessions.of(unit.registry.storeOf(model));
  const request = { model: model.family, keys: [key], lock: undefined };
  const [[stored] = []] = await unit.exclusive(scope, () => session.load([request]));
  if (stored) unit.filters.merging(unit, stored);
}

/** A setter, a rule's function or the tenant may still refuse, and then all is put back. */
function applyWhole(
  unit: UnitContext,
  scope: Scope,
  plan: MergePlan,
  added: object | undefined,
): void {
  const memento = new Memento();
  for (const { model, entity } of plan.roots) memento.remember(model, entity);
  try {
    plan.apply();
    for (const { model, entity } of plan.roots) {
      unit.filters.adding(unit, model, entity);
      unit.tracker.entryOf(entity)?.counterpart?.sync();
    }
    if (!added) return;
    const model = unit.registry.modelOf(added);
    unit.filters.adding(unit, model, added);
    scope.trial?.adding(model, added);
    unit.tracker.add(model, added);
  } catch (error) {
    memento.restore();
    throw error;
  }
}
