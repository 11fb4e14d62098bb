import type { UpsertOptions } from '../../api/set-writes.js';
import { checkOptionNames } from '../../api/validate-options.js';
import { invalid } from '../../diff/outline.js';
import { fieldsToMatch, sortByIdentity, UpsertRow } from '../../diff/upsert-rows.js';
import { at, NONE, type EntityModel } from '../../model/model.js';
import type { Upsert } from '../../port/set-write.js';
import type { RowWrite } from '../../port/store.js';
import { counterparts } from '../../track/counterpart.js';
import type { Scope } from '../unit/scope.js';
import { sendSet } from './send-set.js';
import type { UnitContext } from '../unit/unit-context.js';

export async function upsert(
  unit: UnitContext,
  scope: Scope,
  given: unknown,
  options: UpsertOptions<never>,
): Promise<number> {
  checkOptionNames(options, ['on']);
  const entities = Array.from(Array.isArray(given) ? given : [given], entityOf);
  if (entities.length === 0) return 0;
  const models = modelsOf(unit, entities);
  const { family } = at(models, 0);
  const on = fieldsToMatch(at(models, 0), options.on);
  const { tenant, guards, stamp } = unit.filters.upserting(unit, family);

  let rows: UpsertRow[] = [];
  const plan = (): Upsert => {
    rows = entities.map((entity, index) => new UpsertRow(at(models, index), entity));
    if (tenant !== undefined) for (const { entity, row } of rows) stamp(entity, row);
    sortByIdentity(rows, tenant === undefined || on.includes(tenant) ? on : [...on, tenant]);
    const returnsKeys = on !== family.key || at(rows, 0).identity === '';
    return { kind: 'upsert', model: family, rows, on, tenant, guards, returnsKeys };
  };
  const { count, keys } = await sendSet(unit, scope, plan, () =>
    callListeners(unit, scope, models, entities),
  );
  keys.forEach((key, index) => giveKey(unit, at(rows, index), key));
  return count;
}

function entityOf(object: object): object {
  const counterpart = counterparts.get(object);
  counterpart?.sync();
  return counterpart?.entity ?? object;
}

function modelsOf({ registry }: UnitContext, entities: readonly object[]): EntityModel[] {
  const first = registry.modelOf(entities[0]);
  return entities.map((entity) => {
    const model = registry.modelOf(entity);
    if (model.family === first.family) return model;
    throw invalid(
      model,
      `\`upsert\` writes one table, and was given a ${first.name} and a ${model.name}. Call it for each.`,
    );
  });
}

/** As in TypeORM's `upsert`, every object is heard of as one that is about to be inserted. */
async function callListeners(
  unit: UnitContext,
  scope: Scope,
  models: readonly EntityModel[],
  entities: readonly object[],
): Promise<void> {
  const store = unit.registry.storeOf(at(models, 0));
  const { listeners } = store;
  if (!listeners) return;
  const insertOf = (index: number): RowWrite => {
    const [model, entity] = [at(models, index), at(entities, index)];
    return {
      kind: 'insert',
      model,
      entity,
      aggregate: entity,
      before: NONE,
      after: NONE,
      changed: NONE,
    };
  };
  const heard = [...new Set(models)].filter((model) =>
    listeners.hears('before', insertOf(models.indexOf(model))),
  );
  if (heard.length === 0) return;
  await scope.callBack(async () => {
    for (const [index, model] of models.entries()) {
      // The flush has told of a tracked object.
      if (heard.includes(model) && !unit.tracker.entryOf(at(entities, index)))
        await listeners.notify('before', insertOf(index), unit.manager(store));
    }
  });
}

function giveKey(
  { tracker }: UnitContext,
  { model, entity, row }: UpsertRow,
  key: readonly string[],
): void {
  if (tracker.entryOf(entity)) return;
  model.key.forEach((index, position) => {
    const [field, text] = [at(model.fields, index), at(key, position)];
    if (text !== row[index]) tracker.writeBack(field, entity, field.decode(text));
  });
}
